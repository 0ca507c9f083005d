# One solve: its log, Ctrl-C, and what comes back.

@enum Status::Cint begin
    optimal
    primal_infeasible
    dual_infeasible
    near_optimal
    iteration_limit
    time_limit
    stalled
    interrupted
end

"The vectors are the first eleven of `symcone_field`, in its order."
struct Result{T}
    status::Status
    advice::String
    x::Vector{T}
    s::Vector{T}
    y::Vector{T}
    z::Vector{T}
    rows::Vector{T}
    primal_objective::Vector{T}
    dual_objective::Vector{T}
    objective_error::Vector{T}
    dimacs::Vector{T}
    iterations::Vector{T}
    seconds::Vector{T}
end

function read_field(::Type{T}, result, field) where {T}
    values, count, text = Ref{Ptr{Float64}}(), Ref{Int64}(), Ref{Cstring}()
    @checked symcone_result_values(
        result::Handle,
        field::Cint,
        values::Ptr{Ptr{Float64}},
        count::Ptr{Int64},
    )
    is_wide(T) || return T[unsafe_load(values[], k) for k in 1:count[]]
    digits = function (k)
        @checked symcone_result_digits(result::Handle, field::Cint, k::Int64, text::Ptr{Cstring})
        return parse(BigFloat, unsafe_string(text[]))
    end
    return T[digits(k) for k in 0:count[]-1]
end

function read_result(::Type{T}, result) where {T}
    status, advice = Ref{Cint}(), Ref{Cstring}()
    @checked symcone_result_status(result::Handle, status::Ptr{Cint})
    @checked symcone_result_advice(result::Handle, advice::Ptr{Cstring})
    fields = [read_field(T, result, field) for field in 0:10]
    return Result{T}(Status(status[]), unsafe_string(advice[]), fields...)
end

struct Iteration
    number::Int64
    figures::NTuple{8,Float64}
    notes::Cstring
end

struct Callbacks
    iteration::Ptr{Cvoid}
    progress::Ptr{Cvoid}
    data::Ptr{Cvoid}
end

mutable struct Watch
    silent::Bool
    exception::Union{Nothing,Some}
end

# An exception must not unwind through the library. So Ctrl-C is held back during a solve and let
# in only here, where it is caught and becomes a request to stop.
function watched(body, data)
    watch = unsafe_pointer_to_objref(data)::Watch
    try
        reenable_sigint(() -> watch.silent || body())
    catch exception
        watch.exception = Some(exception)
    end
    return Cint(watch.exception !== nothing)
end

const LOG_HEADING = "iter      primal obj        dual obj  p.infeas d.infeas      gap  steps      time"

function on_iteration(pointer::Ptr{Iteration}, data::Ptr{Cvoid})
    return watched(data) do
        now = unsafe_load(pointer)
        print(unsafe_string(now.notes))
        now.number == 0 && println(LOG_HEADING)
        @printf("%4d %15.8e %15.8e  %8.1e %8.1e %8.1e %4.2f %4.2f %6.2f\n", now.number, now.figures...)
        flush(stdout)
    end
end

on_progress(::Cstring, ::Float64, data::Ptr{Cvoid}) = watched(() -> nothing, data)

function solve(form::Form{T}, options, silent::Bool) where {T}
    watch = Watch(silent, nothing)
    callbacks = Callbacks(
        @cfunction(on_iteration, Cint, (Ptr{Iteration}, Ptr{Cvoid})),
        @cfunction(on_progress, Cint, (Cstring, Float64, Ptr{Cvoid})),
        pointer_from_objref(watch),
    )
    return with_options(options) do chosen
        with_problem(form) do problem
            with_handle(:symcone_result_free) do result
                GC.@preserve watch disable_sigint() do
                    @checked symcone_solve(
                        problem::Handle,
                        chosen::Handle,
                        callbacks::Ref{Callbacks},
                        result::Ptr{Handle},
                    )
                end
                exception = watch.exception
                if exception !== nothing && !(something(exception) isa InterruptException)
                    throw(something(exception))
                end
                return read_result(T, result[])
            end
        end
    end
end
