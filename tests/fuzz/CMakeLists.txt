# libFuzzer targets, outside the default build. `./dev fuzz` builds and runs them.
add_custom_target(fuzzers)
function(symcone_fuzzer extension source)
  set(target fuzz_${extension})
  add_executable(${target} EXCLUDE_FROM_ALL ${source})
  target_compile_definitions(${target} PRIVATE SYMCONE_FUZZ_EXTENSION="${extension}")
  target_link_libraries(${target} PRIVATE ${ARGN})
  target_link_options(${target} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers ${target})
endfunction()

# An object library of sources that are named one by one, so that fuzzing builds no solver.
function(symcone_fuzzed name)
  list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/)
  add_library(${name}_objects OBJECT EXCLUDE_FROM_ALL ${ARGN})
  target_link_libraries(${name}_objects PRIVATE symcone_settings symcone::amd symcone::metis)
  target_include_directories(${name}_objects PRIVATE ${PROJECT_SOURCE_DIR}/apps)
  add_library(${name} INTERFACE)
  target_link_libraries(${name} INTERFACE $<TARGET_OBJECTS:${name}_objects> symcone_base)
  target_include_directories(${name} INTERFACE ${PROJECT_SOURCE_DIR}/apps)
endfunction()

symcone_fuzzed(validation src/problem/problem.cpp src/problem/status.cpp src/problem/validate.cpp)
symcone_fuzzed(ordering src/linalg/sparse/ordering.cpp)
get_target_property(readers symcone_io INTERFACE_LINK_LIBRARIES)
list(REMOVE_ITEM readers symcone_problem)
set(extensions dat-s dat cbf mps sol json)
if(TARGET symcone::matio)
  list(APPEND extensions mat)
endif()
foreach(extension IN LISTS extensions)
  symcone_fuzzer(${extension} reader_fuzzer.cpp ${readers} validation ordering symcone::amd
                 symcone::metis)
endforeach()

symcone_fuzzed(sdpa_readers apps/sdpa/initial_point.cpp apps/sdpa/number_format.cpp
               apps/sdpa/parameters.cpp apps/sdpa/words.cpp src/api/options.cpp)
foreach(extension param ini)
  symcone_fuzzer(${extension} sdpa_fuzzer.cpp sdpa_readers validation)
endforeach()

add_executable(fuzz_checkpoint EXCLUDE_FROM_ALL checkpoint_fuzzer.cpp
                                                ${PROJECT_SOURCE_DIR}/src/driver/checkpoint_bytes.cpp)
target_link_libraries(fuzz_checkpoint PRIVATE symcone_base ZLIB::ZLIB)
target_link_options(fuzz_checkpoint PRIVATE -fsanitize=fuzzer)
add_dependencies(fuzzers fuzz_checkpoint)
