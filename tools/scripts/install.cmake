# What `cmake --install` puts in place, and the Debian packages that CPack makes of it.
include(CMakePackageConfigHelpers)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME main)
set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/hopwalk)

install(TARGETS hopwalk)
install(TARGETS hopwalk_shared hopwalk_static EXPORT hopwalk)
install(DIRECTORY include/ TYPE INCLUDE)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs tools/examples TYPE DOC PATTERN __pycache__ EXCLUDE)
if(TARGET hopwalk-mpi)
  install(TARGETS hopwalk-mpi COMPONENT mpi)
endif()

# The sources for sites. A command is a link to its script, so Python finds the modules beside that.
# They do not run from the copy among the documents, which some systems leave out.
set(examples ${PROJECT_SOURCE_DIR}/tools/examples)
set(scripts_directory ${CMAKE_INSTALL_DATADIR}/hopwalk)
file(RELATIVE_PATH scripts_from_programs ${CMAKE_INSTALL_FULL_BINDIR}
  ${CMAKE_INSTALL_FULL_DATADIR}/hopwalk)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/links)
install(PROGRAMS ${examples}/http_source.py DESTINATION ${scripts_directory})
install(FILES ${examples}/follow_source.py DESTINATION ${scripts_directory})
foreach(site bluesky github)
  set(link ${PROJECT_BINARY_DIR}/links/hopwalk-${site})
  file(CREATE_LINK ${scripts_from_programs}/${site}_source.py ${link} SYMBOLIC)
  file(CREATE_LINK ${examples}/${site}_source.py ${PROJECT_BINARY_DIR}/hopwalk-${site} SYMBOLIC)
  install(PROGRAMS ${examples}/${site}_source.py DESTINATION ${scripts_directory})
  install(FILES ${link} TYPE BIN)
endforeach()

install(EXPORT hopwalk NAMESPACE hopwalk:: FILE hopwalkConfig.cmake
  DESTINATION ${package_directory})
write_basic_package_version_file(hopwalkConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/hopwalkConfigVersion.cmake DESTINATION ${package_directory})

# Paths relative to the .pc file keep it right under any prefix.
file(RELATIVE_PATH pc_includedir ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
  ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(JOIN hopwalk_library_names " -l" pc_libraries)
configure_file(tools/scripts/hopwalk.pc.in hopwalk.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/hopwalk.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# The program prints these itself, so a cross build needs an emulator to have them.
if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
  add_custom_command(OUTPUT hopwalk.1 hopwalk.bash
    COMMAND hopwalk help manual > hopwalk.1
    COMMAND hopwalk help completion > hopwalk.bash
    DEPENDS hopwalk)
  add_custom_target(hopwalk_manual ALL DEPENDS hopwalk.1 hopwalk.bash)
  install(FILES ${PROJECT_BINARY_DIR}/hopwalk.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${PROJECT_BINARY_DIR}/hopwalk.bash RENAME hopwalk
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()

# hopwalk-mpi is a package of its own, so that hopwalk does not depend on MPI.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The hopwalk project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_MAIN_PACKAGE_NAME hopwalk)
set(CPACK_DEBIAN_MAIN_DESCRIPTION "The program, the C library and its development files.")
set(CPACK_DEBIAN_MAIN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot, python3 (>= 3.9)")
list(JOIN hopwalk_packages ", " CPACK_DEBIAN_MAIN_PACKAGE_SUGGESTS)
set(CPACK_DEBIAN_MPI_DESCRIPTION "hopwalk-mpi, which spreads a job over the ranks of a cluster.")
set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS "hopwalk (= ${PROJECT_VERSION})")
set(CPACK_DEBIAN_MPI_PACKAGE_RECOMMENDS mpi-default-bin)
include(CPack)
