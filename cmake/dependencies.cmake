# Finds the libraries, and lists them in giveway_dependencies.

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
endfunction()

require_library(yaml-0.1 libyaml-dev)
require_library(jansson libjansson-dev)
require_library(muparser libmuparser-dev)
require_library(geos libgeos-dev)
require_library(cairo libcairo2-dev)
require_library(fftw3 libfftw3-dev)
require_library(lapacke liblapacke-dev)
# The OpenMP build of OpenBLAS shares our threads, where the others would start their own.
require_library(openblas libopenblas-openmp-dev)
require_library(gsl libgsl-dev)

find_package(OpenMP REQUIRED COMPONENTS C)
list(APPEND giveway_dependencies OpenMP::OpenMP_C m)
