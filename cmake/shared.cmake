# The shared library: the C API and nothing else, from the objects of the static one. The C++
# structs may grow from one release to the next, so C++ programs link statically.
add_library(symcone_shared SHARED
            $<FILTER:$<TARGET_OBJECTS:symcone_api_objects>,INCLUDE,/api/c/[^/]*$>)
add_library(symcone::c ALIAS symcone_shared)
symcone_link_private_blas(symcone_shared)
target_include_directories(symcone_shared INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
# SOVERSION changes only if a program built against an earlier symcone.h would break.
set_target_properties(symcone_shared PROPERTIES OUTPUT_NAME symcone EXPORT_NAME c
                      VERSION ${PROJECT_VERSION} SOVERSION 0 LINKER_LANGUAGE CXX
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib
                      INSTALL_RPATH_USE_LINK_PATH ON)
if(APPLE)
  target_link_options(symcone_shared PRIVATE LINKER:-exported_symbol,_symcone_*)
else()
  set(exports ${CMAKE_CURRENT_LIST_DIR}/exports.map)
  target_link_options(symcone_shared PRIVATE LINKER:--version-script=${exports})
  set_property(TARGET symcone_shared PROPERTY LINK_DEPENDS ${exports})
endif()
