add_library(apps_common OBJECT common/process.cpp common/start.cpp common/watchdog.cpp)
target_link_libraries(apps_common PUBLIC symcone ${SYMCONE_FMT_TARGET})
# src/ is here for io/output.hpp alone; a test holds the programs to the public API.
target_include_directories(apps_common PUBLIC . ${PROJECT_SOURCE_DIR}/src)

# From the folder's sources, less any that are listed after the name.
function(symcone_program target folder name)
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${folder}/*.cpp)
  list(REMOVE_ITEM sources ${ARGN})
  add_executable(${target} ${sources})
  target_link_libraries(${target} PRIVATE apps_common)
  # The run path keeps an installed program on the OpenBLAS that it was built with.
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} INSTALL_RPATH_USE_LINK_PATH ON)
endfunction()

symcone_find_package(CLI11 2.1)
# The commands, apart from their main(), which symcone-mpi replaces.
set(command_sources symcone/arguments.cpp symcone/commands.cpp symcone/describe.cpp symcone/log.cpp
                    symcone/conflicts.cpp)
add_library(apps_command OBJECT ${command_sources})
target_link_libraries(apps_command PRIVATE apps_common CLI11::CLI11)
symcone_program(symcone-cli symcone symcone ${command_sources})
target_link_libraries(symcone-cli PRIVATE apps_command)
# Loading a shared OpenBLAS binds its thousands of symbols, which takes longer than a small solve.
symcone_link_private_blas(symcone-cli)
# CLI11 is slow to optimise and runs once.
set_source_files_properties(symcone/arguments.cpp PROPERTIES COMPILE_OPTIONS -O1)

add_subdirectory(server)

symcone_program(symcone-sdpa sdpa symcone-sdpa)

if(TARGET symcone_mpi)
  add_subdirectory(mpi)
endif()

# SDPA's own names stand in a folder apart, which a user puts on the PATH on purpose.
function(symcone_link_sdpa_names folder program)
  file(MAKE_DIRECTORY ${folder})
  foreach(name sdpa sdpa_dd sdpa_qd sdpa_gmp)
    file(CREATE_LINK ${program} ${folder}/${name} SYMBOLIC)
  endforeach()
endfunction()
symcone_link_sdpa_names(${PROJECT_BINARY_DIR}/sdpa-names ../bin/symcone-sdpa)
