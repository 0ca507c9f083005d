using JuMP, LinearAlgebra, Test
import Symcone

function quiet_model()
    model = Model(Symcone.Optimizer)
    set_silent(model)
    set_attribute(model, "threads", 1)
    set_attribute(model, "tol", 1e-9)
    return model
end

near(a, b) = isapprox(a, b; atol = 1e-4)

@testset "a Hermitian matrix's least eigenvalue" begin
    C = [2 1+im; 1-im 3]
    model = quiet_model()
    @variable(model, X[1:2, 1:2] in HermitianPSDCone())
    trace = @constraint(model, real(tr(X)) == 1)
    @objective(model, Min, real(tr(C * X)))
    optimize!(model)
    @test is_solved_and_feasible(model; dual = true)
    @test near(objective_value(model), 1) && near(dual(trace), 1)
    @test near(C * value.(X), value.(X))
    @test only(unsafe_backend(model).copy.form.variable_cones).kind == Symcone.HERMITIAN_PSD
end

@testset "log det, with t $(lifted ? "bounded" : "free")" for lifted in (false, true)
    S = [2.0 1; 1 3]
    model = quiet_model()
    @variable(model, X[1:2, 1:2], Symmetric)
    @variable(model, t)
    cone = @constraint(model, [t; 1; triangle_vec(X)] in MOI.LogDetConeTriangle(2))
    lifted && @constraint(model, t <= 10)
    @objective(model, Max, 2t - tr(S * X))
    optimize!(model)
    @test is_solved_and_feasible(model; dual = true)
    best = logdet(2inv(S))
    @test near(value.(X), 2inv(S)) && near(value(t), best)
    @test near(objective_value(model), 2best - 4) && near(dual_objective_value(model), 2best - 4)
    @test near(value(cone), [best, 1, 1.2, -0.4, 0.8])
    @test near(dual(cone), [-2, 2(best - 2), 2, 1, 3])
    @test last(unsafe_backend(model).copy.placements) isa
          (lifted ? Symcone.LiftedLogDet : Symcone.LogDetTerm)
end

@testset "a certificate's slope counts off-diagonal entries twice" begin
    model = quiet_model()
    @variable(model, x)
    cone = @constraint(model, Symmetric([x 1; 1 -x]) in PSDCone())
    optimize!(model)
    @test termination_status(model) == INFEASIBLE
    @test dual_status(model) == INFEASIBILITY_CERTIFICATE
    @test dual_objective_value(model) ≈ -2dual(cone)[1, 2] > 0
end

@testset "options, errors and the log" begin
    model = quiet_model()
    @test_throws MOI.UnsupportedAttribute set_attribute(model, "speed", 1)
    @test_throws "found '2'" set_attribute(model, "tol", 2)
    @test_throws "expected full" set_attribute(model, "multiplier", "pattern")
    @variable(model, x[1:2])
    @constraint(model, [1; x] in SecondOrderCone())
    @objective(model, Min, sum(x))
    set_attribute(model, "max_iterations", 1)
    unset_silent(model)
    log = mktemp() do path, io
        redirect_stdout(() -> optimize!(model), io)
        flush(io)
        return read(path, String)
    end
    @test termination_status(model) == ITERATION_LIMIT && barrier_iterations(model) == 1
    @test occursin(r"^ +1 +-?\d"m, log) && occursin("max_iterations", log)
    @objective(model, Max, x[1]^2)
    @test_throws Symcone.Error optimize!(model)
end

"Takes the log, and presses Ctrl-C at the end of its third iteration."
mutable struct Keyboard <: IO
    flushes::Int
end

Base.write(::Keyboard, ::UInt8) = 1

function Base.flush(keyboard::Keyboard)
    (keyboard.flushes += 1) == 3 || return
    disable_sigint() do  # as while the library runs
        ccall(:kill, Cint, (Cint, Cint), getpid(), Base.SIGINT)
        Libc.systemsleep(1)  # Julia takes signals on another thread
    end
end

@testset "Ctrl-C" begin
    model = quiet_model()
    @variable(model, x)
    @constraint(model, Symmetric([x 2; 2 2x]) in PSDCone())
    @objective(model, Min, x)
    unset_silent(model)
    Base.exit_on_sigint(false)
    terminal = stdout
    try
        setglobal!(Base, :stdout, Keyboard(0))
        optimize!(model)
    finally
        setglobal!(Base, :stdout, terminal)
    end
    @test termination_status(model) == INTERRUPTED
    @test barrier_iterations(model) == 2 && isfinite(value(x))
    set_silent(model)
    optimize!(model)
    @test termination_status(model) == OPTIMAL
end
