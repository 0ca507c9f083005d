# Builds against an installed symcone, or as part of its source tree.
cmake_minimum_required(VERSION 3.22)
project(symcone_examples LANGUAGES C CXX)

if(NOT TARGET symcone::symcone)
  find_package(symcone 0.2 REQUIRED)
endif()

foreach(name eigenvalue resume)
  add_executable(example_${name} ${name}.cpp)
  target_link_libraries(example_${name} PRIVATE symcone::symcone)
endforeach()

add_executable(example_theta c/theta.c)
target_link_libraries(example_theta PRIVATE symcone::c)
set_target_properties(example_theta PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)

if(TARGET symcone::model)
  foreach(name discrimination geometric_program logistic_regression lyapunov maxcut portfolio
               sum_of_squares)
    add_executable(example_${name} model/${name}.cpp)
    target_link_libraries(example_${name} PRIVATE symcone::model)
    target_compile_options(example_${name} PRIVATE -O0)  # Eigen is slow to optimise
  endforeach()
endif()
