set(SYMCONE_GTEST_SOURCE "" CACHE PATH
    "GoogleTest's source, if its library was built for another standard library")
if(SYMCONE_GTEST_SOURCE)
  set(BUILD_GMOCK OFF CACHE BOOL "")
  set(INSTALL_GTEST OFF CACHE BOOL "")
  add_subdirectory(${SYMCONE_GTEST_SOURCE} googletest EXCLUDE_FROM_ALL)
  # As system headers, they would come after those of an installed GoogleTest.
  set_property(TARGET gtest gtest_main PROPERTY INTERFACE_SYSTEM_INCLUDE_DIRECTORIES "")
else()
  find_package(GTest 1.11 REQUIRED)
endif()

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

# The wide arithmetic with no more than it needs, which `./dev sanitize` builds in little time.
if(TARGET symcone::mpfr)
  set(linalg ${PROJECT_SOURCE_DIR}/src/linalg)
  file(GLOB kernels CONFIGURE_DEPENDS ${linalg}/wide/*.cpp ${linalg}/dense_*.cpp)
  foreach(name reflections scratch simd/dispatch simd/products simd/sparse simd/vectors)
    list(APPEND kernels ${linalg}/${name}.cpp)
  endforeach()
  add_executable(test_wide EXCLUDE_FROM_ALL base/number_test.cpp base/wide_test.cpp
                                            linalg/wide_test.cpp ${kernels})
  target_link_libraries(test_wide PRIVATE symcone_base ${SYMCONE_LAPACK} hwy::hwy GTest::gtest_main)
  target_compile_options(test_wide PRIVATE -O0)
endif()

# The system's calls again, without those that only Linux has.
add_executable(test_posix base/system_test.cpp ${PROJECT_SOURCE_DIR}/src/base/system.cpp)
target_link_libraries(test_posix PRIVATE symcone_settings GTest::gtest_main)
target_compile_definitions(test_posix PRIVATE SYMCONE_POSIX_ONLY)
target_compile_options(test_posix PRIVATE -O0)
add_test(NAME posix COMMAND test_posix)

# The examples reach the optima that they state. These need no Python, so they run in any port.
function(symcone_expect_optimum file digits)
  add_test(NAME solve-${file} COMMAND symcone-cli solve ${PROJECT_SOURCE_DIR}/examples/${file} ${ARGN})
  set_property(TEST solve-${file} PROPERTY PASS_REGULAR_EXPRESSION
               "Status +optimal[^\n]*\nPrimal objective +${digits}")
endfunction()
symcone_expect_optimum(design.dat-s 1.90954 --logdet 1=1)
symcone_expect_optimum(diet.mps "6.(80000|79999)")
symcone_expect_optimum(distance.cbf 3.46410)
symcone_expect_optimum(maxcut.dat-s 4.52254)
symcone_expect_optimum(portfolio.qps 0.571428)
symcone_expect_optimum(theta.dat-s 2.23606)
if(TARGET symcone::mpfr)
  symcone_expect_optimum(sqrt2.dat-s 1.41421356237309504880168872420969807856 --tol 1e-45)
endif()
add_test(NAME solve-infeasible.dat-s
         COMMAND symcone-cli solve ${PROJECT_SOURCE_DIR}/examples/infeasible.dat-s)
set_property(TEST solve-infeasible.dat-s PROPERTY PASS_REGULAR_EXPRESSION "Status +primal_infeasible")

add_subdirectory(c)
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
  set_property(TEST ${name} PROPERTY LABELS pytest)
  set_property(TEST ${name} PROPERTY ENVIRONMENT SYMCONE_BUILD=${PROJECT_BINARY_DIR}
               SYMCONE_HAS_MPFR=${wide})
endfunction()

symcone_pytest(e2e tests/e2e)
symcone_pytest(julia tests/julia)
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
