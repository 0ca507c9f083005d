# Finding libsymcone, and calling it.

"Bad data, a bad option, too little memory, or no library."
struct Error <: Exception
    message::String
end

Base.showerror(io::IO, error::Error) = print(io, "symcone: ", error.message)

const LIBRARY = Ref(C_NULL)
const LIBRARY_NAME = Sys.isapple() ? "libsymcone.0.dylib" : "libsymcone.so.0"

function library_path()
    haskey(ENV, "SYMCONE_LIBRARY") && return ENV["SYMCONE_LIBRARY"]
    # The package is bindings/julia in a checkout, and share/symcone/julia once installed.
    for folder in ("../../build/release/lib", "../../../lib", "../../../lib64")
        path = normpath(realpath(pkgdir(@__MODULE__)), folder, LIBRARY_NAME)
        isfile(path) && return path
    end
    return LIBRARY_NAME
end

function symbol(name::Symbol)
    if LIBRARY[] == C_NULL
        try
            LIBRARY[] = Libdl.dlopen(library_path())
        catch error
            error isa ErrorException || rethrow()
            throw(Error("$(error.msg)\nInstall symcone, or set SYMCONE_LIBRARY to libsymcone."))
        end
    end
    return Libdl.dlsym(LIBRARY[], name)
end

const MESSAGE_BYTES = 1024  # sizeof(symcone_error)

"Like `@ccall`, for a function of symcone.h less its last argument. Throws `Error` if it fails."
macro checked(call)
    name = QuoteNode(call.args[1])
    values = [esc(argument.args[1]) for argument in call.args[2:end]]
    types = [argument.args[2] for argument in call.args[2:end]]
    return quote
        message = Vector{UInt8}(undef, MESSAGE_BYTES)
        code = ccall(symbol($name), Cint, ($(types...), Ptr{UInt8}), $(values...), message)
        code == 0 || throw(Error(String(message[1:findfirst(iszero, message)-1])))
    end
end

const Handle = Ptr{Cvoid}

"Calls `body` with a place for a handle, and frees whatever it put there."
function with_handle(body, free::Symbol)
    release = symbol(free)
    handle = Ref(C_NULL)
    try
        return body(handle)
    finally
        ccall(release, Cvoid, (Handle,), handle[])
    end
end

version() = unsafe_string(ccall(symbol(:symcone_version), Cstring, ()))

function option_names()
    names = String[]
    while true
        name = ccall(symbol(:symcone_option_name), Cstring, (Int64,), length(names))
        name == C_NULL && return names
        push!(names, unsafe_string(name))
    end
end

function with_options(body, options)
    return with_handle(:symcone_options_free) do handle
        @checked symcone_options_new(handle::Ptr{Handle})
        for (name, value) in options
            text = value isa Rational ? "$(numerator(value))/$(denominator(value))" : string(value)
            @checked symcone_options_set(handle[]::Handle, name::Cstring, text::Cstring)
        end
        return body(handle[])
    end
end

is_wide(::Type{T}) where {T} = precision(T) > precision(Float64)

"The arguments `values` and `texts`. What a Float64 cannot hold travels as a decimal."
function doubles_and_texts(numbers::Vector{T}) where {T}
    is_wide(T) || return convert(Vector{Float64}, numbers), C_NULL
    return C_NULL, [iszero(number) ? "0" : string(BigFloat(number)) for number in numbers]
end

function set_vector!(problem, part, vector)
    places = findall(!iszero, vector)
    part == PART_C0 && isempty(places) && return
    values, texts = doubles_and_texts(vector[places])
    @checked symcone_problem_set_vector(
        problem::Handle,
        part::Cint,
        length(places)::Int64,
        (places .- Int64(1))::Ptr{Int64},
        values::Ptr{Float64},
        texts::Ptr{Cstring},
    )
end

function set_matrix!(problem, part, entries, rows, columns)
    matrix = sparse(entries.rows, entries.columns, entries.values, rows, columns)
    values, texts = doubles_and_texts(matrix.nzval)
    @checked symcone_problem_set_matrix(
        problem::Handle,
        part::Cint,
        columns::Int64,
        (matrix.colptr .- 1)::Ptr{Int64},
        (matrix.rowval .- 1)::Ptr{Int64},
        values::Ptr{Float64},
        texts::Ptr{Cstring},
    )
end

function add_cone!(problem, side, cone::Cone{T}) where {T}
    text = is_wide(T) ? string(BigFloat(cone.parameter)) : C_NULL
    @checked symcone_problem_add_cone(
        problem::Handle,
        side::Cint,
        cone.kind::Cint,
        cone.size::Int64,
        cone.parameter::Float64,
        text::Cstring,
    )
end

function with_problem(body, form::Form)
    return with_handle(:symcone_problem_free) do handle
        @checked symcone_problem_new(handle::Ptr{Handle})
        problem = handle[]
        foreach(cone -> add_cone!(problem, VARIABLES, cone), form.variable_cones)
        foreach(cone -> add_cone!(problem, CONSTRAINTS, cone), form.constraint_cones)
        @checked symcone_problem_set_sense(problem::Handle, form.maximize::Cint)
        set_vector!(problem, PART_C, form.c)
        set_vector!(problem, PART_B, form.b)
        set_vector!(problem, PART_C0, [form.c0])
        set_matrix!(problem, PART_A, form.A, length(form.b), length(form.c))
        set_matrix!(problem, PART_P, form.P, length(form.c), length(form.c))
        return body(problem)
    end
end
