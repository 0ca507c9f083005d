# libFuzzer targets, outside the default build. docs/formats.md tells how to run them.
add_custom_target(fuzzers)
foreach(extension dat-s dat cbf mps sol json)
  set(target fuzz_${extension})
  add_executable(${target} EXCLUDE_FROM_ALL reader_fuzzer.cpp)
  target_compile_definitions(${target} PRIVATE SYMCONE_FUZZ_EXTENSION="${extension}")
  target_link_libraries(${target} PRIVATE symcone_io)
  target_link_options(${target} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers ${target})
endforeach()

add_executable(fuzz_checkpoint EXCLUDE_FROM_ALL checkpoint_fuzzer.cpp
                                                ${PROJECT_SOURCE_DIR}/src/solve/checkpoint_bytes.cpp)
target_link_libraries(fuzz_checkpoint PRIVATE symcone_scalar ZLIB::ZLIB)
target_link_options(fuzz_checkpoint PRIVATE -fsanitize=fuzzer)
add_dependencies(fuzzers fuzz_checkpoint)
