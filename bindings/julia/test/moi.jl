# MathOptInterface's own suite.
import MathOptInterface as MOI
import Symcone

model = MOI.instantiate(Symcone.Optimizer; with_bridge_type = Float64, with_cache_type = Float64)
MOI.set(model, MOI.Silent(), true)
MOI.set(model, MOI.NumberOfThreads(), 1)
MOI.set(model, MOI.RawOptimizerAttribute("tol"), 1e-9)

# An interior-point method has no basis, and its only bound is the dual objective.
absent = Any[MOI.VariableBasisStatus, MOI.ConstraintBasisStatus, MOI.ObjectiveBound]
MOI.Test.runtests(model, MOI.Test.Config(; atol = 1e-4, rtol = 1e-4, exclude = absent))
