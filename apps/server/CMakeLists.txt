# A program apart, so that `symcone solve` neither needs nor loads these libraries.
find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(server_libraries QUIET IMPORTED_TARGET cpp-httplib sqlite3 libcrypto)
endif()
if(NOT TARGET PkgConfig::server_libraries)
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
target_link_libraries(symcone-server PRIVATE PkgConfig::server_libraries CLI11::CLI11
                      nlohmann_json::nlohmann_json ZLIB::ZLIB)
# It waits for the network and the disk, and its headers are slow to optimise.
target_compile_options(symcone-server PRIVATE -Og)
add_dependencies(symcone-server symcone-cli)
