# Copies the matching files beside the compiled module, so that the build tree is ready to use.
function(symcone_stage target destination)
  file(GLOB_RECURSE files RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS ${ARGN})
  foreach(file IN LISTS files)
    add_custom_command(
      OUTPUT ${destination}/${file} DEPENDS ${file} COMMENT "Copying ${file}"
      COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/${file} ${destination}/${file})
  endforeach()
  list(TRANSFORM files PREPEND ${destination}/)
  add_custom_target(${target}-scripts DEPENDS ${files})
  add_dependencies(${target} ${target}-scripts)
endfunction()

if(SYMCONE_PYTHON)
  add_subdirectory(python)
endif()
if(SYMCONE_OCTAVE OR SYMCONE_MATLAB)
  add_subdirectory(octave)
endif()
