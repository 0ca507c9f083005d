# The cone t ≤ u log det(X/u). symcone has log det as a term of the objective, at no more cost than
# X ⪰ 0. That serves where u is 1 and t is a variable that only the objective pushes up. Any other
# such constraint is lifted to a PSD cone of twice the order and exponential cones.

struct LogDetTerm{T} <: Placement
    column::Int  # of t, which the solver sees as unused
    rows::UnitRange{Int}
    order::Int
    weight::T
end

struct LiftedLogDet{T} <: Placement
    f::MOI.VectorAffineFunction{T}
    t_row::Int
    u_rows::Vector{Int}
    X_rows::UnitRange{Int}
end

"The weight of the objective's term and the column of t, or nothing if `f` must be lifted."
function as_term(form::Form, f, uses)
    heads = filter(term -> term.output_index <= 2, f.terms)
    length(heads) == 1 && heads[1].output_index == 1 && f.constants[1:2] == [0, 1] || return nothing
    (; coefficient, variable) = heads[1].scalar_term
    column = variable.value
    weight = form.maximize ? form.c[column] : -form.c[column]
    return isone(coefficient) && uses[column] == 1 && weight > 0 ? (weight, column) : nothing
end

function add_term!(form::Form{T}, f, order, weight, column) where {T}
    form.c[column] = zero(T)
    rows = add_rows!(form, Cone{T}(PSD, order, weight))
    scatter!(k -> k > 2 ? (rows[k-2],) : (), form, f)
    return LogDetTerm{T}(column, rows, order, weight)
end

# With Δ lower triangular: [X Δ; Δᵀ diag(Δ)] ⪰ 0, lⱼ ≤ u log(Δⱼⱼ/u), and t ≤ Σ lⱼ.
function lift!(form::Form{T}, f, n) where {T}
    new_column() = only(add_columns!(form, Cone{T}(FREE, 1, 0)))
    block = add_rows!(form, Cone{T}(PSD, 2n, 0))
    t_row = only(add_rows!(form, Cone{T}(NONNEGATIVE, 1, 0)))
    u_rows = Int[]
    for j in 1:n
        l_row, u_row, diagonal_row = add_rows!(form, Cone{T}(EXPONENTIAL, 3, 0))
        push!(u_rows, u_row)
        l, diagonal = new_column(), new_column()
        for row in (l_row, t_row)
            add!(form.A, row, l, 1)
        end
        for row in (diagonal_row, block[packed(j, n + j)], block[packed(n + j, n + j)])
            add!(form.A, row, diagonal, 1)
        end
        for i in j+1:n
            add!(form.A, block[packed(i, n + j)], new_column(), 1)
        end
    end
    scatter!(k -> k == 1 ? t_row : k == 2 ? u_rows : block[k-2], form, f, k -> k == 1 ? -1 : 1)
    return LiftedLogDet{T}(f, t_row, u_rows, block[1:packed(n, n)])
end

"For each column, how often it occurs outside the linear part of the objective."
function count_uses(form::Form, functions)
    uses = Int[cone.kind != FREE for cone in form.variable_cones for _ in 1:dimension(cone)]
    for columns in (form.A.columns, form.P.rows, form.P.columns), column in columns
        uses[column] += 1
    end
    for f in functions, term in f.terms
        uses[term.scalar_term.variable.value] += 1
    end
    return uses
end

function copy_log_dets!(copy::Copy{T}, source, map, indices) where {T}
    functions = [MOI.Utilities.canonical(affine_function(T, source, map, i)) for i in indices]
    uses = count_uses(copy.form, functions)
    for (index, f) in zip(indices, functions)
        order = MOI.get(source, MOI.ConstraintSet(), index).side_dimension
        term = as_term(copy.form, f, uses)
        placement =
            term === nothing ? lift!(copy.form, f, order) : add_term!(copy.form, f, order, term...)
        record!(copy, map, index, placement)
    end
    return
end

is_ray(result) = result.status in (primal_infeasible, dual_infeasible)

"Sets t to log det X, or to −∞ if X is not positive definite. A ray leaves t where it is."
function restore_t!(result::Result{T}, term::LogDetTerm) where {T}
    n = term.order
    X = T[result.s[term.rows[packed(minmax(i, j)...)]] for i in 1:n, j in 1:n]
    factor = LinearAlgebra.cholesky!(LinearAlgebra.Symmetric(X); check = false)
    value = LinearAlgebra.issuccess(factor) ? LinearAlgebra.logdet(factor) : T(-Inf)
    result.x[term.column] = is_ray(result) ? zero(T) : value
    return
end

primal(term::LogDetTerm, result) = [result.x[term.column]; !is_ray(result); result.s[term.rows]]

# The weight times the gradient of u log det(X/u) − t.
function dual(term::LogDetTerm{T}, result) where {T}
    weight = is_ray(result) ? zero(T) : term.weight
    return [-weight; weight * (result.x[term.column] - term.order); result.y[term.rows]]
end

function primal(lifted::LiftedLogDet, result)
    values = MOI.Utilities.eval_variables(variable -> result.x[variable.value], lifted.f)
    return is_ray(result) ? values - lifted.f.constants : values
end

function dual(lifted::LiftedLogDet, result)
    return [-result.y[lifted.t_row]; sum(result.y[lifted.u_rows]); result.y[lifted.X_rows]]
end
