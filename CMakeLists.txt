cmake_minimum_required(VERSION 3.21)
project(giveway VERSION 0.2.0 LANGUAGES C DESCRIPTION "Computes how pedestrians avoid each other")

option(GIVEWAY_TESTS "Build the tests, the examples and the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(GIVEWAY_INSTALL "Make rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})
option(GIVEWAY_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
elseif(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release) # for this folder alone
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ${PROJECT_IS_TOP_LEVEL})

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/embed.cmake)

add_compile_options(-Wall -Wextra -Wno-psabi $<$<C_COMPILER_ID:Clang>:-Wno-pass-failed>
                    $<$<BOOL:${GIVEWAY_WERROR}>:-Werror>)
set(strict_warnings -Wpedantic -Wshadow -Wconversion -Wformat=2 -Wundef -Wvla
                    -Wstrict-prototypes -Wmissing-prototypes)

# What the library's own files and the tests need to see its internal headers.
add_library(giveway_internal INTERFACE)
target_include_directories(giveway_internal INTERFACE include src)
target_compile_definitions(giveway_internal INTERFACE _GNU_SOURCE)
target_link_libraries(giveway_internal INTERFACE ${giveway_dependencies} ${giveway_hdf5})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
list(FILTER sources EXCLUDE REGEX "/src/cli/(mpi/)?[^/]*$|/hdf5_program\\.c$")
set(kernel_sources ${sources})
list(FILTER kernel_sources INCLUDE REGEX "_kernel\\.c$")
embed_folder(scenarios sources)
embed_folder(problems sources)
embed_presets(sources)
embed_pages(sources)

function(add_objects name)
  add_library(${name} OBJECT ${ARGN})
  target_link_libraries(${name} PRIVATE giveway_internal)
  target_compile_options(${name} PRIVATE ${strict_warnings} -fno-math-errno)
  set(objects ${objects} $<TARGET_OBJECTS:${name}> PARENT_SCOPE)
endfunction()

set(objects "")
add_objects(giveway_objects ${sources})

# The program that calls HDF5 is a part of the library's data, so it needs no place of its own.
if(giveway_hdf5)
  add_executable(giveway_hdf5_program src/tracks/read/hdf5_program.c)
  target_include_directories(giveway_hdf5_program PRIVATE src)
  target_compile_definitions(giveway_hdf5_program PRIVATE _GNU_SOURCE)
  target_compile_options(giveway_hdf5_program PRIVATE ${strict_warnings} -fno-sanitize=all)
  target_link_options(giveway_hdf5_program PRIVATE -s -fno-sanitize=all)
  target_link_libraries(giveway_hdf5_program PRIVATE giveway_hdf5 ${CMAKE_DL_LIBS})
  set_target_properties(giveway_hdf5_program PROPERTIES
                        RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}>)
  add_dependencies(giveway_objects giveway_hdf5_program)
  set(hdf5_program ${PROJECT_BINARY_DIR}/giveway_hdf5_program)
  set_source_files_properties(src/tracks/read/hdf5_process.c PROPERTIES OBJECT_DEPENDS ${hdf5_program}
                              COMPILE_DEFINITIONS GW_HDF5_PROGRAM="${hdf5_program}")
endif()

# A point is passed in two registers. Packing it into one goes through memory, and stalls.
set(point_sources ${sources})
list(FILTER point_sources INCLUDE REGEX
     "/src/(agents|tracks|games/hjb_game|games/people)/|/(region|edge_tree|point_tree|trapezoids|point|floor_field|gradient|roll_out|representative)\\.c$")
set_source_files_properties(${point_sources} PROPERTIES COMPILE_OPTIONS -fno-tree-slp-vectorize)
# Arm's compilers fuse a * b + c wherever they can, so that cross(a, a) is not 0, for example. As on
# x86-64, only the kernels may do that.
if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_options(giveway_objects PRIVATE -ffp-contract=off)
  set_property(SOURCE ${kernel_sources} APPEND PROPERTY COMPILE_OPTIONS -ffp-contract=fast)
endif()
# A group's linear programs round exactly as those of single agents do.
set_property(SOURCE src/agents/engine/group_program_pack_kernel.c APPEND PROPERTY COMPILE_OPTIONS
             -ffp-contract=off)
set_source_files_properties(src/solvers/sparse/pivoted_lu.c PROPERTIES
                            COMPILE_OPTIONS "-idirafter;${umfpack_headers}"
                            COMPILE_DEFINITIONS GW_UMFPACK_LIBRARY="${umfpack_library}")
set_source_files_properties(src/plot/font.c PROPERTIES COMPILE_DEFINITIONS
                            GW_FONT_FILE="${font_file}")
set_source_files_properties(src/core/version.c PROPERTIES COMPILE_DEFINITIONS
                            GW_VERSION="${PROJECT_VERSION}")

# Files named *_kernel.c are compiled a second time, for the processors that have AVX2, and
# those named *_pack_kernel.c a third time, for AVX-512.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_definitions(giveway_internal INTERFACE GW_HAVE_AVX2)
  add_objects(giveway_avx2 ${kernel_sources})
  target_compile_definitions(giveway_avx2 PRIVATE GW_BUILDING_AVX2)
  target_compile_options(giveway_avx2 PRIVATE -mavx2 -mfma -ffp-contract=fast)
  list(FILTER kernel_sources INCLUDE REGEX "_pack_kernel\\.c$")
  add_objects(giveway_avx512 ${kernel_sources})
  target_compile_definitions(giveway_avx512 PRIVATE GW_BUILDING_AVX512)
  target_compile_options(giveway_avx512 PRIVATE -mavx512f -mavx512dq -mfma -ffp-contract=fast)
endif()

add_library(giveway_shared SHARED ${objects})
add_library(giveway_static STATIC ${objects})
foreach(library giveway_shared giveway_static)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(${library} PRIVATE "$<BUILD_INTERFACE:${giveway_dependencies}>")
  set_target_properties(${library} PROPERTIES OUTPUT_NAME giveway)
endforeach()
set_target_properties(giveway_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
# Only the public functions are exported, whatever the compiler or the linker adds.
target_link_options(giveway_shared PRIVATE
                    LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
add_library(giveway::giveway ALIAS giveway_shared)
add_library(giveway::static ALIAS giveway_static)

file(GLOB command_sources CONFIGURE_DEPENDS src/cli/*.c)
list(FILTER command_sources EXCLUDE REGEX "/cluster\\.c$")
add_library(giveway_command OBJECT ${command_sources})
target_include_directories(giveway_command PUBLIC src)
target_compile_definitions(giveway_command PUBLIC _GNU_SOURCE)
target_compile_options(giveway_command PUBLIC ${strict_warnings})
target_link_libraries(giveway_command PUBLIC giveway_static)

set(programs giveway)
add_executable(giveway src/cli/cluster.c)
target_link_libraries(giveway PRIVATE giveway_command)
if(GIVEWAY_MPI AND MPI_C_FOUND)
  list(APPEND programs giveway-mpi)
  add_executable(giveway-mpi src/cli/mpi/cluster.c)
  target_link_libraries(giveway-mpi PRIVATE giveway_command MPI::MPI_C)
  add_dependencies(giveway giveway-mpi)
endif()

if(GIVEWAY_INSTALL)
  include(cmake/install.cmake)
endif()

if(GIVEWAY_TESTS OR SKBUILD)
  add_subdirectory(python)
endif()

if(GIVEWAY_TESTS)
  file(GLOB examples CONFIGURE_DEPENDS examples/*.c)
  foreach(example ${examples})
    get_filename_component(name ${example} NAME_WE)
    add_executable(${name} ${example})
    target_compile_options(${name} PRIVATE ${strict_warnings})
    target_link_libraries(${name} PRIVATE giveway::giveway m)
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY examples)
  endforeach()

  foreach(name eikonal machine)
    add_executable(bench_${name} bench/${name}.c)
    target_compile_options(bench_${name} PRIVATE ${strict_warnings})
    target_link_libraries(bench_${name} PRIVATE giveway_static giveway_internal)
  endforeach()
  target_compile_options(bench_machine PRIVATE -ffp-contract=fast
                         $<$<STREQUAL:${CMAKE_SYSTEM_PROCESSOR},x86_64>:-march=native>)

  enable_testing()
  add_subdirectory(tests)
endif()
