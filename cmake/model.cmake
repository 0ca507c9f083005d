# The modelling layer: a library of its own, over the public API and Eigen.
find_package(Eigen3 QUIET NO_MODULE)
if(NOT TARGET Eigen3::Eigen OR Eigen3_VERSION VERSION_LESS 3.4)
  message(STATUS "Without Eigen 3.4 or later (libeigen3-dev): no modelling layer")
  return()
endif()

file(GLOB model_sources CONFIGURE_DEPENDS src/model/*.cpp)
add_library(symcone_model STATIC ${model_sources})
add_library(symcone::model ALIAS symcone_model)
set_target_properties(symcone_model PROPERTIES EXPORT_NAME model
                      ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
target_link_libraries(symcone_model PUBLIC symcone)
target_include_directories(symcone_model PRIVATE src)
# Named by folder, so that the installed package does not need Eigen's.
get_target_property(eigen_folder Eigen3::Eigen INTERFACE_INCLUDE_DIRECTORIES)
target_include_directories(symcone_model SYSTEM PUBLIC ${eigen_folder})
# Eigen allocates differently under different compiler flags. Under another name, the linker cannot
# mix the templates used here with those of a program built with, say, -march=native.
set_source_files_properties(src/model/decompositions.cpp PROPERTIES COMPILE_DEFINITIONS
                            Eigen=SymconeEigen)
