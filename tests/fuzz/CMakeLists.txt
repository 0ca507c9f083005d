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

foreach(extension dat-s dat cbf mps sol json)
  symcone_fuzzer(${extension} reader_fuzzer.cpp symcone_io)
endforeach()
if(TARGET symcone::matio)
  symcone_fuzzer(mat reader_fuzzer.cpp symcone_io)
endif()

# Named one by one, so that fuzzing needs no build of the solver.
set(sdpa_sources apps/sdpa/initial_point.cpp apps/sdpa/number_format.cpp apps/sdpa/parameters.cpp
                 apps/sdpa/words.cpp src/api/options.cpp src/base/precision.cpp)
list(TRANSFORM sdpa_sources PREPEND ${PROJECT_SOURCE_DIR}/)
add_library(sdpa_readers OBJECT EXCLUDE_FROM_ALL ${sdpa_sources})
target_link_libraries(sdpa_readers PUBLIC symcone_problem)
target_include_directories(sdpa_readers PUBLIC ${PROJECT_SOURCE_DIR}/apps)
foreach(extension param ini)
  symcone_fuzzer(${extension} sdpa_fuzzer.cpp sdpa_readers)
endforeach()

add_executable(fuzz_checkpoint EXCLUDE_FROM_ALL checkpoint_fuzzer.cpp
                                                ${PROJECT_SOURCE_DIR}/src/driver/checkpoint_bytes.cpp)
target_link_libraries(fuzz_checkpoint PRIVATE symcone_base ZLIB::ZLIB)
target_link_options(fuzz_checkpoint PRIVATE -fsanitize=fuzzer)
add_dependencies(fuzzers fuzz_checkpoint)
