# The kernels and their tests alone. They need no library but Highway, so they cross-compile.
cmake_minimum_required(VERSION 3.21)
project(ringwalk_kernels CXX)
set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
get_filename_component(root ../.. ABSOLUTE)
include(${root}/src/cmake/kernels.cmake)

find_path(highway_headers hwy/highway.h REQUIRED)
find_library(highway_library hwy REQUIRED)
find_path(fmt_headers fmt/format.h REQUIRED)

file(GLOB tests CONFIGURE_DEPENDS ${root}/tests/kernels/*_test.cpp)
set_source_files_properties(main.cpp ${tests} PROPERTIES COMPILE_OPTIONS -O1)
add_executable(kernel_tests main.cpp ${tests})
ringwalk_add_kernels(kernel_tests)
target_compile_options(kernel_tests PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-psabi -Werror -ffp-contract=off
                                            -fno-math-errno -fno-trapping-math)
target_compile_definitions(kernel_tests PRIVATE FMT_HEADER_ONLY DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_include_directories(kernel_tests PRIVATE ${root}/src ${root}/src/include ${root}/tests)
target_include_directories(kernel_tests SYSTEM PRIVATE ${highway_headers} ${fmt_headers})
target_link_libraries(kernel_tests PRIVATE ${highway_library})
