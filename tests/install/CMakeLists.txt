# A user's project. It fetches giveway from GIVEWAY_URL if that is set, and else finds it installed.
cmake_minimum_required(VERSION 3.21)
project(outside LANGUAGES C)

if(GIVEWAY_URL)
  include(FetchContent)
  FetchContent_Declare(giveway GIT_REPOSITORY ${GIVEWAY_URL} GIT_TAG main)
  FetchContent_MakeAvailable(giveway)
else()
  find_package(giveway 0.1 REQUIRED)
endif()

add_executable(with_shared outside.c)
target_link_libraries(with_shared PRIVATE giveway::giveway)
add_executable(with_static outside.c)
target_link_libraries(with_static PRIVATE giveway::static)
