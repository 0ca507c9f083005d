# What MathOptInterface asks of a solved model.

"The termination status, the primal status and the dual status."
const STATUSES = Dict(
    optimal => (MOI.OPTIMAL, MOI.FEASIBLE_POINT, MOI.FEASIBLE_POINT),
    primal_infeasible => (MOI.INFEASIBLE, MOI.NO_SOLUTION, MOI.INFEASIBILITY_CERTIFICATE),
    dual_infeasible => (MOI.DUAL_INFEASIBLE, MOI.INFEASIBILITY_CERTIFICATE, MOI.NO_SOLUTION),
    near_optimal => (MOI.ALMOST_OPTIMAL, MOI.NEARLY_FEASIBLE_POINT, MOI.NEARLY_FEASIBLE_POINT),
    iteration_limit => (MOI.ITERATION_LIMIT, MOI.UNKNOWN_RESULT_STATUS, MOI.UNKNOWN_RESULT_STATUS),
    time_limit => (MOI.TIME_LIMIT, MOI.UNKNOWN_RESULT_STATUS, MOI.UNKNOWN_RESULT_STATUS),
    stalled => (MOI.SLOW_PROGRESS, MOI.UNKNOWN_RESULT_STATUS, MOI.UNKNOWN_RESULT_STATUS),
    interrupted => (MOI.INTERRUPTED, MOI.UNKNOWN_RESULT_STATUS, MOI.UNKNOWN_RESULT_STATUS),
)

function MOI.get(optimizer::Optimizer, ::MOI.TerminationStatus)
    optimizer.result === nothing && return MOI.OPTIMIZE_NOT_CALLED
    return STATUSES[optimizer.result.status][1]
end

function MOI.get(optimizer::Optimizer, ::MOI.RawStatusString)
    optimizer.result === nothing && return "not solved"
    (; status, advice) = optimizer.result
    return isempty(advice) ? string(status) : "$status: $advice"
end

# A solve that was stopped before its first iterate has no point.
function MOI.get(optimizer::Optimizer, ::MOI.ResultCount)
    result = optimizer.result
    return Int(result !== nothing && (is_ray(result) || !isempty(result.primal_objective)))
end

function MOI.get(optimizer::Optimizer, side::Union{MOI.PrimalStatus,MOI.DualStatus})
    1 <= side.result_index <= MOI.get(optimizer, MOI.ResultCount()) || return MOI.NO_SOLUTION
    return STATUSES[optimizer.result.status][side isa MOI.PrimalStatus ? 2 : 3]
end

function MOI.get(optimizer::Optimizer, ::MOI.SolveTimeSec)
    return optimizer.result === nothing ? NaN : Float64(only(optimizer.result.seconds))
end

function MOI.get(optimizer::Optimizer, ::MOI.BarrierIterations)
    return optimizer.result === nothing ? Int64(0) : Int64(only(optimizer.result.iterations))
end

function checked_result(optimizer, attribute)
    MOI.check_result_index_bounds(optimizer, attribute)
    return optimizer.result
end

# The objectives of a ray are its slopes.
function MOI.get(optimizer::Optimizer, attribute::MOI.ObjectiveValue)
    result = checked_result(optimizer, attribute)
    is_ray(result) || return only(result.primal_objective)
    return LinearAlgebra.dot(optimizer.copy.form.c, result.x)
end

function MOI.get(optimizer::Optimizer, attribute::MOI.DualObjectiveValue)
    result = checked_result(optimizer, attribute)
    is_ray(result) || return only(result.dual_objective)
    form = optimizer.copy.form
    product = trace_product(form.constraint_cones, form.b, result.y)
    return form.maximize ? product : -product
end

function MOI.get(optimizer::Optimizer, attribute::MOI.VariablePrimal, variable::MOI.VariableIndex)
    return checked_result(optimizer, attribute).x[variable.value]
end

function MOI.get(optimizer::Optimizer, attribute::MOI.ConstraintPrimal, index::MOI.ConstraintIndex)
    result = checked_result(optimizer, attribute)
    return primal(optimizer.copy.placements[index.value], result)
end

function MOI.get(optimizer::Optimizer, attribute::MOI.ConstraintDual, index::MOI.ConstraintIndex)
    result = checked_result(optimizer, attribute)
    return dual(optimizer.copy.placements[index.value], result)
end
