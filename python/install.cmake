# What pip installs beside the modules: the library, the command, and the font.

# A wheel has no symbolic links. The name differs from that of an installed libgiveway, so that a
# process may load both.
set_property(TARGET giveway_shared PROPERTY VERSION)
set_property(TARGET giveway_shared PROPERTY SOVERSION)
set_target_properties(giveway_shared PROPERTIES OUTPUT_NAME giveway_core)

# This command shares the package's library, where the usual one holds a copy.
add_executable(giveway_python_command ${PROJECT_SOURCE_DIR}/src/cli/cluster.c
                                      $<TARGET_OBJECTS:giveway_command>)
target_include_directories(giveway_python_command PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(giveway_python_command PRIVATE giveway::giveway m)
set_target_properties(giveway_python_command PROPERTIES OUTPUT_NAME giveway
                                                        RUNTIME_OUTPUT_DIRECTORY ${package}/lib)
set_target_properties(giveway PROPERTIES EXCLUDE_FROM_ALL ON)

set(installed giveway_shared giveway_python giveway_python_command)
set_target_properties(${installed} PROPERTIES INSTALL_RPATH $ORIGIN INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS ${installed} DESTINATION giveway/lib)
install(FILES ${package}/_declarations.py DESTINATION giveway)
install(PROGRAMS command.py RENAME giveway DESTINATION ${SKBUILD_SCRIPTS_DIR})

if(GIVEWAY_FONT)
  file(REAL_PATH ${GIVEWAY_FONT} font)
  install(FILES ${font} RENAME DejaVuSans.ttf DESTINATION giveway/lib)
else()
  message(STATUS "Building without a font. On Debian, the package fonts-dejavu-core adds it.")
endif()
