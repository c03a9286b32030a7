require_library(check check)
require_library(lapacke liblapacke-dev)

add_library(test_support STATIC support.c selection.c)
target_link_options(test_support INTERFACE LINKER:--wrap=_tcase_add_test)
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC giveway_static giveway_internal PkgConfig::check)
target_compile_definitions(test_support PUBLIC BUILD_FOLDER="${PROJECT_BINARY_DIR}"
                                               SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")

# The shell cannot start a program for another processor, so the tests then find a script.
set(command_folder ${PROJECT_BINARY_DIR})
if(CMAKE_CROSSCOMPILING_EMULATOR)
  set(command_folder ${PROJECT_BINARY_DIR}/emulated)
  list(JOIN CMAKE_CROSSCOMPILING_EMULATOR "' '" emulator)
  file(GENERATE OUTPUT ${command_folder}/giveway
       CONTENT "#!/bin/sh\nexec '${emulator}' '$<TARGET_FILE:giveway>' \"$@\"\n"
       FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
endif()
target_compile_definitions(test_support PRIVATE COMMAND_FOLDER="${command_folder}")

# Each file in a folder is one program, and one test to CTest.
file(GLOB test_files RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS */*.c)
list(FILTER test_files EXCLUDE REGEX "^(install|fuzz)/|^release/recorded\\.c$")
foreach(file ${test_files})
  string(REGEX REPLACE "/(.*)\\.c$" ".\\1" name ${file})
  add_executable(${name} ${file})
  target_link_libraries(${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
foreach(name solvers.optimise problems.extensions games.fp_nash_descent)
  target_link_libraries(${name} PRIVATE PkgConfig::lapacke) # as an independent solver
endforeach()
file(GLOB problem_families CONFIGURE_DEPENDS problems/families/*.c)
target_sources(problems.estimates PRIVATE ${problem_families})
add_library(failing_allocator OBJECT robustness/failing/allocator.c)
target_link_libraries(failing_allocator PRIVATE test_support)
target_link_options(failing_allocator INTERFACE
                    LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=strdup)
foreach(job objects problems runs studies tracks)
  target_link_libraries(robustness.allocations_${job} PRIVATE failing_allocator)
endforeach()

# Programs that robustness.guest runs. They are linked as such hosts would be.
add_executable(host_unloading robustness/hosts/unloading.c)
target_include_directories(host_unloading PRIVATE ../include)
target_link_libraries(host_unloading PRIVATE PkgConfig::fftw3 ${CMAKE_DL_LIBS})
add_dependencies(robustness.guest host_unloading giveway_shared)
find_library(fftw3_omp fftw3_omp HINTS ${fftw3_LIBRARY_DIRS} ${fftw3_LIBDIR})
if(fftw3_omp)
  add_executable(host_planning robustness/hosts/planning.c)
  target_link_libraries(host_planning PRIVATE ${fftw3_omp} giveway::giveway PkgConfig::fftw3
                                              OpenMP::OpenMP_C)
  add_dependencies(robustness.guest host_planning)
endif()

# Nothing released may break. tests/stored keeps a release's headers, examples and results.
foreach(version 0.1.0 0.2.0)
  set(release ${CMAKE_CURRENT_SOURCE_DIR}/stored/${version})
  file(GLOB released_examples ${release}/examples/*.c)
  foreach(source ${released_examples})
    get_filename_component(example ${source} NAME_WE)
    foreach(program old_headers.${example} new_headers.${example})
      add_executable(${program} ${source})
      target_link_libraries(${program} PRIVATE giveway::giveway m)
      add_dependencies(release.programs ${program})
    endforeach()
    target_include_directories(old_headers.${example} BEFORE PRIVATE ${release}/include)
  endforeach()
  # This program checks the declarations and the symbols while it is compiled and linked.
  add_executable(declarations-${version} ${release}/declarations.c)
  target_link_libraries(declarations-${version} PRIVATE giveway::giveway)
  add_dependencies(release.programs declarations-${version})
endforeach()
target_sources(release.results PRIVATE release/recorded.c)
target_sources(release.slow_results PRIVATE release/recorded.c)
set_tests_properties(release.slow_results PROPERTIES COST 90) # so that it begins early

# The pages are tested in a browser, if there is one.
find_package(Python3 3.11 QUIET COMPONENTS Interpreter)
if(Python3_FOUND)
  add_test(NAME pages COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/pages/main.py)
  set_tests_properties(pages PROPERTIES ENVIRONMENT GIVEWAY=$<TARGET_FILE:giveway> SKIP_RETURN_CODE 77
                       COST 100) # the longest, so it begins first
else()
  add_test(NAME pages COMMAND sh -c "echo 'Skipped 1: the pages, since Python 3.11 is missing.'; exit 77")
  set_tests_properties(pages PROPERTIES SKIP_RETURN_CODE 77)
endif()

if(giveway_python AND NOT CMAKE_C_FLAGS MATCHES "-fsanitize")
  add_test(NAME python COMMAND ${giveway_python} -B ${CMAKE_CURRENT_SOURCE_DIR}/python/main.py)
  set_tests_properties(python PROPERTIES ENVIRONMENT
                       "PYTHONPATH=${PROJECT_BINARY_DIR}/python;GIVEWAY=$<TARGET_FILE:giveway>")
else()
  add_test(NAME python COMMAND sh -c
           "echo 'Skipped 1: the Python package needs python3-cffi, and no sanitizers.'; exit 77")
endif()
set_tests_properties(python PROPERTIES SKIP_RETURN_CODE 77)

add_subdirectory(fuzz)
