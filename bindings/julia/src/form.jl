# A problem as the C API takes it, but counted from 1. The constants are those of symcone.h.

@enum Side::Cint VARIABLES CONSTRAINTS
@enum Part::Cint PART_C PART_B PART_C0 PART_A PART_P
@enum ConeKind::Cint begin
    FREE
    ZERO
    NONNEGATIVE
    SECOND_ORDER
    ROTATED_SECOND_ORDER
    PSD
    HERMITIAN_PSD
    EXPONENTIAL
    DUAL_EXPONENTIAL
    POWER
    DUAL_POWER
end

struct Cone{T}
    kind::ConeKind
    size::Int
    parameter::T  # the exponent, or the log-det weight
end

"The place of entry (i, j), i ≤ j, in a triangle."
packed(i, j) = j * (j - 1) ÷ 2 + i

function dimension(cone::Cone)
    cone.kind == PSD && return packed(cone.size, cone.size)
    return cone.kind == HERMITIAN_PSD ? cone.size^2 : cone.size
end

Base.@kwdef struct Entries{T}
    rows::Vector{Int64} = Int64[]
    columns::Vector{Int64} = Int64[]
    values::Vector{T} = T[]
end

function add!(entries::Entries, row, column, value)
    push!(entries.rows, row)
    push!(entries.columns, column)
    push!(entries.values, value)
    return
end

Base.@kwdef mutable struct Form{T}
    variable_cones::Vector{Cone{T}} = Cone{T}[]
    constraint_cones::Vector{Cone{T}} = Cone{T}[]
    maximize::Bool = false
    P::Entries{T} = Entries{T}()
    c::Vector{T} = T[]
    c0::T = zero(T)
    A::Entries{T} = Entries{T}()
    b::Vector{T} = T[]
end

"Appends `cone`, and a zero to `vector` for each coordinate. Returns their places."
function cover!(cones, vector::Vector{T}, cone::Cone{T}) where {T}
    first = length(vector) + 1
    for _ in 1:dimension(cone)
        push!(vector, zero(T))
    end
    if cone.kind in (FREE, ZERO, NONNEGATIVE) && !isempty(cones) && cones[end].kind == cone.kind
        cones[end] = Cone{T}(cone.kind, cones[end].size + cone.size, 0)
    elseif cone.size > 0
        push!(cones, cone)
    end
    return first:length(vector)
end

add_columns!(form::Form, cone) = cover!(form.variable_cones, form.c, cone)
add_rows!(form::Form, cone) = cover!(form.constraint_cones, form.b, cone)

"The inner product in which an entry off the diagonal of a matrix counts twice."
function trace_product(cones, u::Vector{T}, v::Vector{T}) where {T}
    total, offset = zero(T), 0
    for cone in cones
        places = offset .+ (1:dimension(cone))
        part = sum(k -> u[k] * v[k], places)
        if cone.kind in (PSD, HERMITIAN_PSD)
            part = 2part - sum(k -> u[k] * v[k], places[packed.(1:cone.size, 1:cone.size)])
        end
        total += part
        offset = last(places)
    end
    return total
end
