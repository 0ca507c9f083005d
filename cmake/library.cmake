# The library that users link: every layer's objects, behind the headers of include/.
add_library(symcone STATIC)
add_library(symcone::symcone ALIAS symcone)
target_compile_features(symcone PUBLIC cxx_std_20)
target_include_directories(symcone PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set_target_properties(symcone PROPERTIES ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# Gives the library all that linking the given layers would bring. Other libraries are named by
# file, so that the installed package needs none of their CMake packages.
function(symcone_absorb)
  set(pending ${ARGN})
  while(pending)
    list(POP_FRONT pending item)
    if(item IN_LIST seen)
      continue()
    endif()
    list(APPEND seen ${item})
    if(item MATCHES "^\\$<(TARGET_OBJECTS|LINK_ONLY):(.*)>$")
      list(APPEND pending ${CMAKE_MATCH_2})
    elseif(TARGET ${item})
      get_target_property(type ${item} TYPE)
      if(type STREQUAL OBJECT_LIBRARY)
        target_sources(symcone PRIVATE $<TARGET_OBJECTS:${item}>)
      elseif(NOT type STREQUAL INTERFACE_LIBRARY)
        get_target_property(location ${item} LOCATION)
        list(APPEND pending ${location})
      endif()
      get_property(dependencies TARGET ${item} PROPERTY INTERFACE_LINK_LIBRARIES)
      list(APPEND pending ${dependencies})
    elseif(NOT item MATCHES "^(\\$<|::@)")
      target_link_libraries(symcone INTERFACE ${item})
    endif()
  endwhile()
endfunction()

symcone_absorb(symcone_api)

# A binding is loaded into a host that has a BLAS of its own. Octave, R and Debian's NumPy load
# OpenBLAS's pthread build under the same soname as the OpenMP one, and its threads would spin
# against ours. So a binding holds a private, hidden copy of the OpenMP build. This links the
# library with that copy, where there is one.
if(SYMCONE_OPENBLAS)
  cmake_path(GET SYMCONE_OPENBLAS PARENT_PATH openblas_dir)
  find_file(SYMCONE_OPENBLAS_ARCHIVE libopenblas.a PATHS ${openblas_dir} NO_DEFAULT_PATH)
endif()
function(symcone_link_private_blas target)
  set(libraries symcone)
  if(SYMCONE_OPENBLAS_ARCHIVE)
    list(APPEND libraries ${SYMCONE_OPENBLAS_ARCHIVE} -l:libgfortran.so.5)
    target_link_options(${target} PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
  endif()
  # target_link_libraries() with a keyword cannot follow matlab_add_mex(), which uses none.
  set_property(TARGET ${target} APPEND PROPERTY LINK_LIBRARIES ${libraries})
endfunction()
