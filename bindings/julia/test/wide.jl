using JuMP, LinearAlgebra, Test
import Symcone

function wide_model()
    model = GenericModel{BigFloat}(Symcone.Optimizer{BigFloat})
    set_silent(model)
    return model
end

@testset "√2 to $digits digits" for (bits, digits) in ((256, 60), (1024, 260))
    setprecision(bits) do
        model = wide_model()
        @variable(model, x)
        @constraint(model, Symmetric([x 2; 2 2x]) in PSDCone())
        @objective(model, Min, x)
        optimize!(model)
        @test termination_status(model) == OPTIMAL
        @test abs(value(x) - sqrt(big(2))) < big(10.0)^-digits
    end
end

@testset "data, exponents and duals keep their digits" begin
    model = wide_model()
    @variable(model, x)
    @variable(model, y)
    @constraint(model, [x, 1, big(π)] in MOI.PowerCone(1 / big(3)))
    bound = @constraint(model, y >= sqrt(big(3)))
    @objective(model, Min, x + y^2 / big(7))
    optimize!(model)
    @test termination_status(model) == OPTIMAL
    @test abs(objective_value(model) - (big(π)^3 + big(3) / 7)) < 1e-60
    @test abs(dual(bound) - 2sqrt(big(3)) / 7) < 1e-55
end
