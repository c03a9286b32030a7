# The Python package. A usual build puts it in build/python, for the tests; pip installs it.

if(SKBUILD)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  set(giveway_python ${Python_EXECUTABLE})
else()
  # Debian's packages belong to /usr/bin/python3, which need not be the first on the PATH.
  find_program(GIVEWAY_PYTHON python3 HINTS /usr/bin DOC "The Python that tests the package")
  execute_process(COMMAND ${GIVEWAY_PYTHON} -c "import cffi" RESULT_VARIABLE failed ERROR_QUIET)
  if(failed)
    message(STATUS "Building without Python. On Debian, the package python3-cffi adds it.")
    return()
  endif()
  set(giveway_python ${GIVEWAY_PYTHON})
endif()
set(giveway_python ${giveway_python} PARENT_SCOPE)

set(package ${CMAKE_CURRENT_BINARY_DIR}/giveway)
file(MAKE_DIRECTORY ${package})
file(GLOB modules RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/giveway CONFIGURE_DEPENDS giveway/*.py)
foreach(module ${modules})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/giveway/${module} ${package}/${module} SYMBOLIC)
endforeach()

file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/giveway/*.h)
list(APPEND headers ${CMAKE_CURRENT_SOURCE_DIR}/native/parts.h ${CMAKE_CURRENT_SOURCE_DIR}/native/watch.h)
add_custom_command(OUTPUT ${package}/_declarations.py
                   COMMAND ${giveway_python} ${CMAKE_CURRENT_SOURCE_DIR}/declare.py
                           ${package}/_declarations.py ${headers}
                   DEPENDS declare.py ${headers})

# The package loads this library, and finds the functions of libgiveway through it.
file(GLOB native_sources CONFIGURE_DEPENDS native/*.c)
add_library(giveway_python MODULE ${native_sources} ${package}/_declarations.py)
target_compile_definitions(giveway_python PRIVATE _GNU_SOURCE)
target_compile_options(giveway_python PRIVATE ${strict_warnings})
target_link_options(giveway_python PRIVATE LINKER:--no-as-needed)
target_link_libraries(giveway_python PRIVATE giveway::giveway)
set_target_properties(giveway_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package}/lib)

if(SKBUILD)
  include(install.cmake)
endif()
