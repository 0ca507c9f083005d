# A program apart, so that `symcone solve` neither needs nor loads these libraries.
find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(server_libraries QUIET IMPORTED_TARGET sqlite3>=3.35 libcrypto>=1.1.1)
  pkg_check_modules(cpp_httplib QUIET IMPORTED_TARGET cpp-httplib>=0.11)
endif()
# Debian describes cpp-httplib to pkg-config, and its own build describes it to CMake.
set(httplib PkgConfig::cpp_httplib)
if(NOT TARGET ${httplib})
  find_package(httplib QUIET)
  if(httplib_VERSION VERSION_GREATER_EQUAL 0.11)
    set(httplib httplib::httplib)
  endif()
endif()
if(NOT CMAKE_SYSTEM_NAME STREQUAL Linux)
  message(STATUS "No `symcone serve` or `submit`: they need Linux")
  return()
elseif(NOT TARGET PkgConfig::server_libraries OR NOT TARGET ${httplib})
  message(STATUS "No `symcone serve` or `submit`: they need what packages/server.apt lists")
  return()
endif()

file(GLOB assets CONFIGURE_DEPENDS web/* ${PROJECT_SOURCE_DIR}/docs/openapi.json)
foreach(extension dat-s cbf mps qps)
  file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.${extension})
  list(APPEND assets ${examples})
endforeach()
add_custom_command(OUTPUT assets.cpp DEPENDS embed.cmake ${assets} VERBATIM
                   COMMAND ${CMAKE_COMMAND} "-Dfiles=${assets}" -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake)

symcone_program(symcone-server . symcone-server)
target_sources(symcone-server PRIVATE assets.cpp)
target_link_libraries(symcone-server PRIVATE PkgConfig::server_libraries ${httplib} CLI11::CLI11
                      nlohmann_json::nlohmann_json ZLIB::ZLIB)
# It waits for the network and the disk, and its headers are slow to optimise.
target_compile_options(symcone-server PRIVATE -Og)
add_dependencies(symcone-server symcone-cli)
