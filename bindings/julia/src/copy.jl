# From a MathOptInterface model to a Form. The two agree on the order and the scale of every cone's
# coordinates, and on the signs of the multipliers.

const NativeSet{T} = Union{
    MOI.Zeros,
    MOI.Nonnegatives,
    MOI.SecondOrderCone,
    MOI.RotatedSecondOrderCone,
    MOI.PositiveSemidefiniteConeTriangle,
    MOI.HermitianPositiveSemidefiniteConeTriangle,
    MOI.ExponentialCone,
    MOI.DualExponentialCone,
    MOI.PowerCone{T},
    MOI.DualPowerCone{T},
}

describe(set::MOI.Zeros) = ZERO, set.dimension, 0
describe(set::MOI.Nonnegatives) = NONNEGATIVE, set.dimension, 0
describe(set::MOI.SecondOrderCone) = SECOND_ORDER, set.dimension, 0
describe(set::MOI.RotatedSecondOrderCone) = ROTATED_SECOND_ORDER, set.dimension, 0
describe(set::MOI.PositiveSemidefiniteConeTriangle) = PSD, set.side_dimension, 0
describe(set::MOI.HermitianPositiveSemidefiniteConeTriangle) = HERMITIAN_PSD, set.side_dimension, 0
describe(::MOI.ExponentialCone) = EXPONENTIAL, 3, 0
describe(::MOI.DualExponentialCone) = DUAL_EXPONENTIAL, 3, 0
describe(set::MOI.PowerCone) = POWER, 3, set.exponent
describe(set::MOI.DualPowerCone) = DUAL_POWER, 3, set.exponent

"Where a constraint went. Each kind has the methods `primal` and `dual`."
abstract type Placement end

struct InColumns <: Placement
    places::UnitRange{Int}
end

struct InRows <: Placement
    places::UnitRange{Int}
end

primal(placement::InColumns, result) = result.x[placement.places]
dual(placement::InColumns, result) = result.z[placement.places]
primal(placement::InRows, result) = result.s[placement.places]
dual(placement::InRows, result) = result.y[placement.places]

"A Form and its constraints. The value of a copied index is its column, or its place here."
Base.@kwdef struct Copy{T}
    form::Form{T} = Form{T}()
    placements::Vector{Placement} = Placement[]
end

function record!(copy::Copy, map, index::MOI.ConstraintIndex, placement)
    push!(copy.placements, placement)
    map[index] = typeof(index)(length(copy.placements))
    return
end

"Adds `sign` times output k of `f` to each of the rows `targets(k)`."
function scatter!(targets, form::Form, f::MOI.VectorAffineFunction, sign = k -> 1)
    for term in f.terms, row in targets(term.output_index)
        (; coefficient, variable) = term.scalar_term
        add!(form.A, row, variable.value, sign(term.output_index) * coefficient)
    end
    for (k, constant) in enumerate(f.constants), row in targets(k)
        form.b[row] += sign(k) * constant
    end
    return
end

function affine_function(::Type{T}, source, map, index) where {T}
    f = MOI.Utilities.map_indices(map, MOI.get(source, MOI.ConstraintFunction(), index))
    return convert(MOI.VectorAffineFunction{T}, f)
end

cone_of(::Type{T}, source, index) where {T} =
    Cone{T}(describe(MOI.get(source, MOI.ConstraintSet(), index))...)

"Makes a variable cone of each constraint whose variables are distinct and in no cone yet."
function copy_variable_cones!(copy::Copy{T}, source, map, indices) where {T}
    for index in indices
        variables = MOI.get(source, MOI.ConstraintFunction(), index).variables
        allunique(variables) && !any(v -> haskey(map, v), variables) || continue
        columns = add_columns!(copy.form, cone_of(T, source, index))
        for (variable, column) in zip(variables, columns)
            map[variable] = MOI.VariableIndex(column)
        end
        record!(copy, map, index, InColumns(columns))
    end
    return
end

function copy_rows!(copy::Copy{T}, source, map, indices) where {T}
    for index in indices
        haskey(map, index) && continue
        rows = add_rows!(copy.form, cone_of(T, source, index))
        scatter!(k -> rows[k], copy.form, affine_function(T, source, map, index))
        record!(copy, map, index, InRows(rows))
    end
    return
end

function copy_objective!(form::Form{T}, source, map) where {T}
    sense = MOI.get(source, MOI.ObjectiveSense())
    form.maximize = sense == MOI.MAX_SENSE
    sense == MOI.FEASIBILITY_SENSE && return
    F = MOI.get(source, MOI.ObjectiveFunctionType())
    given = MOI.Utilities.map_indices(map, MOI.get(source, MOI.ObjectiveFunction{F}()))
    f = convert(MOI.ScalarQuadraticFunction{T}, given)
    form.c0 = f.constant
    for term in f.affine_terms
        form.c[term.variable.value] += term.coefficient
    end
    for term in f.quadratic_terms
        add!(form.P, minmax(term.variable_1.value, term.variable_2.value)..., term.coefficient)
    end
    return
end

"Returns the Copy, and the map from the indices of `source` to its own."
function copy_model(::Type{T}, source) where {T}
    copy, map = Copy{T}(), MOI.Utilities.IndexMap()
    types = MOI.get(source, MOI.ListOfConstraintTypesPresent())
    listed(F, S) = MOI.get(source, MOI.ListOfConstraintIndices{F,S}())
    for (F, S) in types
        if F == MOI.VectorOfVariables && S <: NativeSet{T}
            copy_variable_cones!(copy, source, map, listed(F, S))
        end
    end
    for variable in MOI.get(source, MOI.ListOfVariableIndices())
        haskey(map, variable) && continue
        map[variable] = MOI.VariableIndex(only(add_columns!(copy.form, Cone{T}(FREE, 1, 0))))
    end
    copy_objective!(copy.form, source, map)
    log_dets = MOI.ConstraintIndex[]
    for (F, S) in types
        if S == MOI.LogDetConeTriangle
            append!(log_dets, listed(F, S))
        else
            copy_rows!(copy, source, map, listed(F, S))
        end
    end
    isempty(log_dets) || copy_log_dets!(copy, source, map, log_dets)
    return copy, map
end
