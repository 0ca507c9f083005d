add_executable(symcone-mpi main.cpp)
# The library already holds the layers beneath src/mpi.
target_sources(symcone-mpi PRIVATE $<TARGET_OBJECTS:symcone_mpi_objects>)
target_link_libraries(symcone-mpi PRIVATE apps_command apps_common symcone_settings ${SYMCONE_LAPACK}
                                          symcone::mumps symcone::scalapack MPI::MPI_CXX)
set_target_properties(symcone-mpi PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
