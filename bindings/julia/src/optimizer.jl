"""
    Optimizer{T}()
    Optimizer()

A MathOptInterface optimizer for models with numbers of type `T`, by default `Float64`. Its raw
attributes are symcone's options, such as `"tol"` and `"engine"`. If `T` is wider than `Float64`,
the default tolerance asks for seven eighths of its digits.
"""
mutable struct Optimizer{T<:AbstractFloat} <: MOI.AbstractOptimizer
    options::Dict{String,Any}
    silent::Bool
    copy::Union{Nothing,Copy{T}}
    result::Union{Nothing,Result{T}}

    Optimizer{T}() where {T} = new{T}(Dict{String,Any}(), false, nothing, nothing)
end

Optimizer() = Optimizer{Float64}()

MOI.get(::Optimizer, ::MOI.SolverName) = "Symcone"
MOI.get(::Optimizer, ::MOI.SolverVersion) = version()

MOI.is_empty(optimizer::Optimizer) = optimizer.copy === nothing

function MOI.empty!(optimizer::Optimizer)
    optimizer.copy = optimizer.result = nothing
    return
end

# Options. One that is not set, or is set to nothing, has symcone's default.

MOI.supports(::Optimizer, option::MOI.RawOptimizerAttribute) = option.name in option_names()

function MOI.get(optimizer::Optimizer, option::MOI.RawOptimizerAttribute)
    MOI.supports(optimizer, option) || throw(MOI.UnsupportedAttribute(option))
    return get(optimizer.options, option.name, nothing)
end

function MOI.set(optimizer::Optimizer, option::MOI.RawOptimizerAttribute, value)
    if !MOI.supports(optimizer, option)
        throw(MOI.UnsupportedAttribute(option, "The options are $(join(option_names(), ", "))."))
    elseif value === nothing
        delete!(optimizer.options, option.name)
    elseif option.name == "multiplier" && lowercase(string(value)) != "full"
        throw(Error("option multiplier: MathOptInterface returns whole duals; expected full"))
    else
        with_options(_ -> nothing, [option.name => value])  # throws for a bad value
        optimizer.options[option.name] = value
    end
    return
end

const NamedOption = Union{MOI.TimeLimitSec,MOI.NumberOfThreads}
raw(::MOI.TimeLimitSec) = MOI.RawOptimizerAttribute("time_limit")
raw(::MOI.NumberOfThreads) = MOI.RawOptimizerAttribute("threads")

MOI.supports(::Optimizer, ::Union{NamedOption,MOI.Silent}) = true
MOI.set(optimizer::Optimizer, option::NamedOption, value) = MOI.set(optimizer, raw(option), value)

function MOI.get(optimizer::Optimizer, option::NamedOption)
    value = MOI.get(optimizer, raw(option))
    value === nothing && return nothing
    Type = option isa MOI.TimeLimitSec ? Float64 : Int
    return value isa Real ? Type(value) : parse(Type, string(value))
end

MOI.get(optimizer::Optimizer, ::MOI.Silent) = optimizer.silent

function MOI.set(optimizer::Optimizer, ::MOI.Silent, silent::Bool)
    optimizer.silent = silent
    return
end

# The model.

const Objective{T} = Union{MOI.ScalarAffineFunction{T},MOI.ScalarQuadraticFunction{T}}

MOI.supports(::Optimizer, ::MOI.ObjectiveSense) = true
MOI.supports(::Optimizer{T}, ::MOI.ObjectiveFunction{F}) where {T,F} = F <: Objective{T}

function MOI.supports_constraint(
    ::Optimizer{T},
    F::Type{<:MOI.AbstractVectorFunction},
    S::Type{<:MOI.AbstractVectorSet},
) where {T}
    return F <: Union{MOI.VectorOfVariables,MOI.VectorAffineFunction{T}} &&
           S <: Union{NativeSet{T},MOI.LogDetConeTriangle}
end

function require_support(optimizer::Optimizer, source)
    require(attributes, ignored, index...) =
        for attribute in attributes
            attribute isa ignored || MOI.supports(optimizer, attribute, index...) ||
                throw(MOI.UnsupportedAttribute(attribute))
        end
    require(MOI.get(source, MOI.ListOfModelAttributesSet()), MOI.Name)
    require(
        MOI.get(source, MOI.ListOfVariableAttributesSet()),
        Union{MOI.VariableName,MOI.VariablePrimalStart},
        MOI.VariableIndex,
    )
    for (F, S) in MOI.get(source, MOI.ListOfConstraintTypesPresent())
        MOI.supports_constraint(optimizer, F, S) || throw(MOI.UnsupportedConstraint{F,S}())
        require(
            MOI.get(source, MOI.ListOfConstraintAttributesSet{F,S}()),
            Union{MOI.ConstraintName,MOI.ConstraintPrimalStart,MOI.ConstraintDualStart},
            MOI.ConstraintIndex{F,S},
        )
    end
    return
end

function MOI.copy_to(optimizer::Optimizer{T}, source::MOI.ModelLike) where {T}
    MOI.empty!(optimizer)
    require_support(optimizer, source)
    optimizer.copy, map = copy_model(T, source)
    return map
end

"The data is rounded to T, so the last digits of an answer would mean nothing."
default_tolerance(::Type{T}) where {T} = "1e-$(floor(Int, 7 / 8 * precision(T) * log10(2)))"

function MOI.optimize!(optimizer::Optimizer{T}) where {T}
    optimizer.result = nothing
    optimizer.copy = copy = something(optimizer.copy, Copy{T}())
    options = Base.copy(optimizer.options)
    if is_wide(T) && lowercase(string(get(options, "precision", "auto"))) == "auto"
        get!(options, "tol", default_tolerance(T))
    end
    result = solve(copy.form, options, optimizer.silent)
    for placement in copy.placements
        placement isa LogDetTerm && !isempty(result.x) && restore_t!(result, placement)
    end
    optimizer.result = result
    optimizer.silent || println(MOI.get(optimizer, MOI.RawStatusString()))
    if optimizer.silent && result.status == optimal && !isempty(result.advice)
        @warn "symcone: $(result.advice)"
    end
    return
end
