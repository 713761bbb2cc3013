cmake_minimum_required(VERSION 3.21)
project(
  ringwalk
  VERSION 1.3.0
  DESCRIPTION "Isotropic Gaussian random fields on the sphere"
  LANGUAGES C CXX) # C for finding HDF5, and for the tests

option(RINGWALK_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(RINGWALK_WERROR "Treat compiler warnings as errors" OFF)
option(RINGWALK_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(CMAKE_UNITY_BUILD "Compile related folders as one unit, in a fraction of the time" ${PROJECT_IS_TOP_LEVEL})

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(src/cmake/strict_math.cmake) # first, as its options reset some of those below

# Only the kernels fuse multiply-adds, and they say so: all other arithmetic is alike on every node.
set(options -Wall -Wextra -Wpedantic -Wshadow -Wno-psabi -ffp-contract=off -fno-math-errno -fno-trapping-math)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU) # it then collects its garbage less often
  list(APPEND options --param=ggc-min-heapsize=524288)
endif()
if(RINGWALK_WERROR)
  list(APPEND options -Werror)
endif()
if(RINGWALK_SANITIZE)
  list(APPEND options -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:${options}>")

include(src/cmake/dependencies.cmake)
add_subdirectory(src)
if(SKBUILD) # pip has no use for the rest
  return()
endif()
include(src/cmake/install.cmake)

if(RINGWALK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
