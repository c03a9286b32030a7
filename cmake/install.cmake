# What `cmake --install` and `cpack` deliver.

include(CMakePackageConfigHelpers)
set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/giveway)

set_target_properties(giveway_shared PROPERTIES EXPORT_NAME giveway)
set_target_properties(giveway_static PROPERTIES EXPORT_NAME static)
target_link_libraries(giveway_static INTERFACE "$<INSTALL_INTERFACE:${giveway_link_flags}>")
install(TARGETS giveway_shared giveway_static EXPORT giveway
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS ${programs})
install(DIRECTORY include/giveway TYPE INCLUDE)

install(EXPORT giveway NAMESPACE giveway:: FILE giveway-config.cmake DESTINATION ${cmake_folder})
write_basic_package_version_file(giveway-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/giveway-config-version.cmake DESTINATION ${cmake_folder})

# Its paths are relative, so it serves under any prefix.
file(RELATIVE_PATH headers_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(JOIN giveway_link_flags " " private_libraries)
configure_file(cmake/giveway.pc.in giveway.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/giveway.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT giveway.1 COMMAND giveway --manual > giveway.1 DEPENDS giveway)
  add_custom_target(manual ALL DEPENDS giveway.1)
  install(FILES ${PROJECT_BINARY_DIR}/giveway.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
install(FILES scripts/completion.bash RENAME giveway
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs examples TYPE DOC PATTERN __pycache__ EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The giveway developers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Nash games between pedestrians, crowd models, and their solvers:
a command, a C library and its headers.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# What the linked libraries do not reveal: the font, OpenBLAS's threads, and what is loaded or run.
function(package_of library result)
  file(REAL_PATH ${library} library)
  execute_process(COMMAND dpkg-query --search ${library} OUTPUT_VARIABLE owner ERROR_QUIET)
  string(REGEX REPLACE ":.*" "" owner "${owner}")
  set(${result} ${owner} PARENT_SCOPE)
endfunction()
package_of(${umfpack_file} umfpack_package)
set(loaded_packages fonts-dejavu-core libopenblas0-openmp ${umfpack_package})
list(JOIN loaded_packages ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
if(giveway_hdf5)
  package_of(${hdf5_file} CPACK_DEBIAN_PACKAGE_RECOMMENDS)
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS ffmpeg)
if(TARGET giveway-mpi)
  string(APPEND CPACK_DEBIAN_PACKAGE_SUGGESTS ", openmpi-bin")
endif()
include(CPack)
