"""
The conic solver symcone for JuMP and MathOptInterface: see [`Symcone.Optimizer`](@ref).
That and [`Symcone.Error`](@ref) are the only public names.
"""
module Symcone

import Libdl
import LinearAlgebra
import MathOptInterface as MOI
using Printf: @printf
using SparseArrays: sparse

include("form.jl")
include("library.jl")
include("solve.jl")
include("copy.jl")
include("log_det.jl")
include("optimizer.jl")
include("results.jl")

end
