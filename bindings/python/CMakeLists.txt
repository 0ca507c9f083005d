if(NOT SKBUILD AND NOT Python_EXECUTABLE AND EXISTS ${PROJECT_SOURCE_DIR}/.venv/bin/python)
  set(Python_EXECUTABLE ${PROJECT_SOURCE_DIR}/.venv/bin/python)
endif()
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(symcone-python NB_SUPPRESS_WARNINGS NB_DOMAIN symcone core.cpp)
symcone_link_private_blas(symcone-python)
set_target_properties(symcone-python PROPERTIES OUTPUT_NAME _core
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python/symcone)

if(SKBUILD)
  install(TARGETS symcone-python LIBRARY DESTINATION symcone)
else()
  symcone_stage(symcone-python ${PROJECT_BINARY_DIR}/python *.py *.pyi py.typed)
endif()
