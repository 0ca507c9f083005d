include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS symcone-cli symcone-sdpa)
if(TARGET symcone-mpi)
  install(TARGETS symcone-mpi)
endif()
if(TARGET symcone-server)
  install(TARGETS symcone-server)
endif()
install(TARGETS symcone symcone_shared EXPORT symcone
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
if(TARGET symcone_model)
  install(TARGETS symcone_model EXPORT symcone)
endif()
install(DIRECTORY include/symcone TYPE INCLUDE)
install(FILES docs/symcone.1 docs/symcone-sdpa.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY bindings/julia/ DESTINATION ${CMAKE_INSTALL_DATADIR}/symcone/julia
        PATTERN Manifest.toml EXCLUDE)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY examples TYPE DOC)
install(DIRECTORY docs/ TYPE DOC FILES_MATCHING PATTERN *.md PATTERN *.png PATTERN *.json)

set(names_dir ${CMAKE_INSTALL_LIBEXECDIR}/symcone)
file(RELATIVE_PATH program ${CMAKE_INSTALL_FULL_LIBEXECDIR}/symcone
     ${CMAKE_INSTALL_FULL_BINDIR}/symcone-sdpa)
symcone_link_sdpa_names(${PROJECT_BINARY_DIR}/package/sdpa-names ${program})
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/sdpa-names/ DESTINATION ${names_dir})

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/symcone)
install(EXPORT symcone NAMESPACE symcone:: FILE symcone-config.cmake DESTINATION ${package_dir})
# A program written for an earlier version builds against this one.
write_basic_package_version_file(package/symcone-config-version.cmake
                                 COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/symcone-config-version.cmake DESTINATION ${package_dir})

# pkg-config gets the library's dependencies as flags, and the run path that CMake adds by itself.
get_target_property(libraries symcone INTERFACE_LINK_LIBRARIES)
list(TRANSFORM libraries PREPEND -l REGEX "^[^-/]")
if(SYMCONE_OPENBLAS)
  cmake_path(GET SYMCONE_OPENBLAS PARENT_PATH openblas_dir)
  list(APPEND libraries -Wl,-rpath,${openblas_dir})
endif()
list(JOIN libraries " " pc_libraries)
file(RELATIVE_PATH pc_includedir ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/symcone.pc.in package/symcone.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/package/symcone.pc
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "the symcone authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Solves semidefinite, second-order cone, quadratic and linear programs in any precision.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# These two do not show in the programs' list of libraries.
set(unlisted libopenblas0-openmp ${SYMCONE_LOADED_PACKAGES})
list(JOIN unlisted ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
# Linking the static library takes the packages that built it.
file(STRINGS packages/build.apt development REGEX "^[a-z].*-dev$")
list(APPEND development libeigen3-dev)
list(JOIN development ", " CPACK_DEBIAN_PACKAGE_SUGGESTS)
include(CPack)
