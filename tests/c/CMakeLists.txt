# Through the shared library, as a C program sees it.
add_executable(test_c c_api_test.cpp)
target_link_libraries(test_c PRIVATE symcone::c GTest::gtest_main)
target_compile_options(test_c PRIVATE -O0)
target_compile_definitions(test_c PRIVATE SYMCONE_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           $<$<TARGET_EXISTS:symcone::mpfr>:SYMCONE_HAS_MPFR>)
add_test(NAME c COMMAND test_c)
set_property(TEST c PROPERTY LABELS layer)
add_dependencies(layer_tests test_c)
