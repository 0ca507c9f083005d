find_package(GTest REQUIRED)

# Each folder that mirrors a layer of src/ is one program.
add_custom_target(layer_tests)
foreach(layer base linalg problem chordal io transform verify engine driver api)
  file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.cpp)
  if(sources)
    add_executable(test_${layer} ${sources})
    target_link_libraries(test_${layer} PRIVATE symcone_${layer} GTest::gtest_main)
    target_include_directories(test_${layer} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_compile_options(test_${layer} PRIVATE -O0)
    target_compile_definitions(test_${layer} PRIVATE SYMCONE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    add_test(NAME ${layer} COMMAND test_${layer})
    set_property(TEST ${layer} PROPERTY LABELS layer)
    add_dependencies(layer_tests test_${layer})
  endif()
endforeach()

# The kernels again, as processors with narrower vectors run them.
foreach(set baseline avx2)
  add_test(NAME linalg-${set}
           COMMAND test_linalg --gtest_filter=Dispatch.*:Dense*:SparseKernels.*:*InstructionSet)
  set_tests_properties(linalg-${set} PROPERTIES LABELS layer ENVIRONMENT SYMCONE_SIMD=${set})
endforeach()

# The system's calls again, without those that only Linux has.
add_executable(test_posix base/system_test.cpp ${PROJECT_SOURCE_DIR}/src/base/system.cpp)
target_link_libraries(test_posix PRIVATE symcone_settings GTest::gtest_main)
target_compile_definitions(test_posix PRIVATE SYMCONE_POSIX_ONLY)
target_compile_options(test_posix PRIVATE -O0)
add_test(NAME posix COMMAND test_posix)

add_subdirectory(fuzz)
if(TARGET symcone::model)
  add_subdirectory(model)
endif()

# Runs the pytest files under `path`, in the environment that ./dev makes if it is there.
function(symcone_pytest name path)
  find_program(python python3 HINTS ${PROJECT_SOURCE_DIR}/.venv/bin NO_CACHE REQUIRED)
  set(wide 0)
  if(TARGET symcone::mpfr)
    set(wide 1)
  endif()
  add_test(NAME ${name} COMMAND ${python} -m pytest ${path} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_property(TEST ${name} PROPERTY ENVIRONMENT SYMCONE_BUILD=${PROJECT_BINARY_DIR}
               SYMCONE_HAS_MPFR=${wide})
endfunction()

symcone_pytest(e2e tests/e2e)
if(TARGET symcone-mpi)
  symcone_pytest(mpi tests/mpi)
endif()
if(TARGET symcone-server)
  symcone_pytest(server tests/server)
endif()
if(SYMCONE_PYTHON)
  symcone_pytest(python tests/python)
  set_property(TEST python APPEND PROPERTY ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
endif()
if(SYMCONE_OCTAVE)
  symcone_pytest(octave tests/octave)
endif()
