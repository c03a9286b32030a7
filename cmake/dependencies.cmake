# Finds the libraries. It lists their targets in giveway_dependencies, and their linker flags, which
# users of the installed static library need, in giveway_link_flags.

find_package(PkgConfig)
if(NOT PKG_CONFIG_FOUND)
  message(FATAL_ERROR "pkg-config is missing. On Debian, install the package pkg-config.")
endif()

function(require_library module debian_package)
  pkg_check_modules(${module} QUIET IMPORTED_TARGET GLOBAL ${module})
  if(NOT ${module}_FOUND)
    message(FATAL_ERROR "${module} is missing. On Debian, install the package ${debian_package}.")
  endif()
  set(giveway_dependencies ${giveway_dependencies} PkgConfig::${module} PARENT_SCOPE)
  set(giveway_link_flags ${giveway_link_flags} ${${module}_LDFLAGS} PARENT_SCOPE)
endfunction()

require_library(yaml-0.1 libyaml-dev)
require_library(jansson libjansson-dev)
require_library(expat libexpat1-dev)
require_library(muparser libmuparser-dev)
require_library(geos libgeos-dev)
require_library(cairo libcairo2-dev)
require_library(fontconfig libfontconfig-dev)
find_file(GIVEWAY_FONT DejaVuSans.ttf PATHS /usr/share/fonts
          PATH_SUFFIXES truetype/dejavu dejavu dejavu-sans-fonts TTF)
set(font_file DejaVuSans.ttf) # beside the library
if(GIVEWAY_FONT AND NOT SKBUILD)
  set(font_file ${GIVEWAY_FONT})
endif()
require_library(libgif libgif-dev)
require_library(fftw3 libfftw3-dev)
# FFTW keeps our hooks, and OpenMP its idle threads, so dlclose must leave the code in place.
list(APPEND giveway_dependencies -Wl,-z,nodelete)
list(APPEND giveway_link_flags -Wl,-z,nodelete)
require_library(gsl libgsl-dev)
require_library(sqlite3 libsqlite3-dev)
require_library(zlib zlib1g-dev)

# The name by which to load a library at run time. auditwheel bundles only what is linked, and renames
# it. So the Python package has an empty library that links to the real one, and loads that.
function(soname_of library result)
  if(SKBUILD)
    file(CONFIGURE OUTPUT empty.c CONTENT "")
    add_library(giveway_${result} MODULE ${PROJECT_BINARY_DIR}/empty.c)
    target_link_libraries(giveway_${result} PRIVATE -Wl,--no-as-needed ${library})
    set_target_properties(giveway_${result} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS giveway_${result} DESTINATION giveway/lib)
    set(${result} libgiveway_${result}.so PARENT_SCOPE)
    return()
  endif()
  execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${library} OUTPUT_VARIABLE headers)
  if(headers MATCHES "SONAME +([^\n]+)")
    set(library ${CMAKE_MATCH_1})
  endif()
  set(${result} ${library} PARENT_SCOPE)
endfunction()

# SuiteSparse's UMFPACK is not linked, since it and the libraries that it needs would slow the start
# of every command. It is loaded by its SONAME for the first sparse solve. Its BLAS should be the
# OpenMP build of OpenBLAS, which shares our threads, where the others would start their own.
find_path(umfpack_headers umfpack.h PATH_SUFFIXES suitesparse)
find_library(umfpack_file umfpack)
if(NOT umfpack_headers OR NOT umfpack_file)
  message(FATAL_ERROR "UMFPACK is missing. On Debian, install the package libsuitesparse-dev.")
endif()
soname_of(${umfpack_file} umfpack_library)
list(APPEND giveway_dependencies ${CMAKE_DL_LIBS})

# HDF5 is optional, and is loaded in the same way when a file needs it.
option(GIVEWAY_HDF5 "Read HDF5 trajectories, if the library is there" ON)
pkg_check_modules(hdf5 QUIET hdf5)
if(GIVEWAY_HDF5 AND hdf5_FOUND)
  list(GET hdf5_LINK_LIBRARIES 0 hdf5_file)
  soname_of(${hdf5_file} hdf5_library)
  add_library(giveway_hdf5 INTERFACE IMPORTED GLOBAL)
  target_include_directories(giveway_hdf5 INTERFACE ${hdf5_INCLUDE_DIRS})
  target_compile_definitions(giveway_hdf5 INTERFACE GW_HDF5_LIBRARY="${hdf5_library}")
  set(giveway_hdf5 giveway_hdf5)
elseif(GIVEWAY_HDF5)
  message(STATUS "Building without HDF5. On Debian, the package libhdf5-dev adds it.")
endif()

option(GIVEWAY_MPI "Build giveway-mpi for sweeps under mpirun, if MPI is there" ON)
if(GIVEWAY_MPI)
  find_package(MPI QUIET COMPONENTS C)
  if(NOT MPI_C_FOUND)
    message(STATUS "Building without MPI. On Debian, the package libopenmpi-dev adds it.")
  endif()
endif()

find_package(OpenMP REQUIRED COMPONENTS C)
list(APPEND giveway_dependencies OpenMP::OpenMP_C m)
list(APPEND giveway_link_flags ${OpenMP_C_FLAGS} -lm -ldl)
