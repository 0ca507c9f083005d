# Sets `blocks` to the page's fenced blocks of one language, each between `before` and `after`.
function(fenced_blocks page language before after)
  set(blocks "")
  while(page MATCHES "```${language}\n([^`]*)```(.*)")
    string(APPEND blocks "${before}${CMAKE_MATCH_1}${after}")
    set(page "${CMAKE_MATCH_2}")
  endwhile()
  set(blocks "${blocks}" PARENT_SCOPE)
endfunction()

# The tutorial's first piece of code is a preamble, the others are statements, and its text blocks
# are what they print.
set(tutorial ${PROJECT_SOURCE_DIR}/docs/modelling.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${tutorial})
file(READ ${tutorial} page)
string(REGEX MATCH "```cpp\n([^`]*)```(.*)" _ "${page}")
set(preamble "${CMAKE_MATCH_1}")
fenced_blocks("${CMAKE_MATCH_2}" cpp "{\n" "}\n")
set(statements "${blocks}")
fenced_blocks("${page}" text "" "")
file(CONFIGURE OUTPUT tutorial.inc @ONLY CONTENT [[
@preamble@
void run_tutorial() {
@statements@}
constexpr const char* tutorial_output = R"(@blocks@)";
]])

add_executable(test_model constraints_test.cpp exponentials_test.cpp expressions_test.cpp)
target_link_libraries(test_model PRIVATE symcone::model GTest::gtest_main)
target_include_directories(test_model PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_options(test_model PRIVATE -O0)
add_test(NAME model COMMAND test_model)

function(expect_example name output)
  add_test(NAME model_${name} COMMAND example_${name})
  set_property(TEST model_${name} PROPERTY PASS_REGULAR_EXPRESSION "${output}")
endfunction()

expect_example(discrimination "probability 0.66666[67]\n")
expect_example(geometric_program "^2 by 2, and 1 high\nvolume 4\n")
expect_example(logistic_regression "even odds after 5.5 hours")
expect_example(lyapunov "damping 0.5: t = -0.23529., stable\ndamping -0.5: t = 0.23529., not stable")
expect_example(maxcut "exceeds 12.5; found one of 12\n")
expect_example(portfolio "worst return 0.0504\n")
expect_example(sum_of_squares ">= -7\n")
