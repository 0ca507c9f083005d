# Runs the files that are named as arguments, or else all.
using Test

@testset "$name" for name in (isempty(ARGS) ? ["jump", "wide", "moi"] : ARGS)
    include("$name.jl")
end
