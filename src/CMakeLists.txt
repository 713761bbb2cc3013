# Most of a build's time goes into parsing the same headers again and into optimising code that runs
# once. So in a unity build related folders are one unit, which is optimised as far as pays.
# A file belongs to the first unit that names it or its folder.
function(ringwalk_unit target name level)
  foreach(entry IN LISTS ARGN)
    if(NOT entry MATCHES "[.]cpp$")
      string(APPEND entry /*.cpp)
    endif()
    file(GLOB_RECURSE found CONFIGURE_DEPENDS ${entry})
    list(APPEND sources ${found})
  endforeach()
  list(REMOVE_ITEM sources ${taken})
  if(target STREQUAL ringwalk_engine)
    list(FILTER sources EXCLUDE REGEX "/(${needs_more})[.]cpp$")
  endif()
  set(taken ${taken} ${sources} PARENT_SCOPE)
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${name})
  add_library(ringwalk_${name} OBJECT ${sources})
  set_target_properties(ringwalk_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD_MODE GROUP)
  target_compile_options(ringwalk_${name} PRIVATE -fno-semantic-interposition "$<$<CONFIG:Release>:${level}>")
  target_link_libraries(ringwalk_${name} PRIVATE ${target}_needs)
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:ringwalk_${name}>)
endfunction()
set(lightly "-O1;-ftree-vectorize")

# The engine: from a config to maps in memory, without MPI. It is compiled once, for the library and
# the Python module alike.
set(needs_more "communicator|transpose|generator|netcdf_library")
add_library(ringwalk_engine_needs INTERFACE)
target_include_directories(ringwalk_engine_needs INTERFACE . include)
target_link_libraries(ringwalk_engine_needs INTERFACE fftw fmt::fmt Threads::Threads lapacke highway boost yaml cfitsio
                      Iconv::Iconv ZLIB::ZLIB ${CMAKE_DL_LIBS})
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64) # prefetch for writing; older processors ignore it
  target_compile_options(ringwalk_engine_needs INTERFACE -mprfchw)
endif()
add_library(ringwalk_engine STATIC)
target_link_libraries(ringwalk_engine PUBLIC ringwalk_engine_needs)
include(cmake/kernels.cmake)
ringwalk_unit(ringwalk_engine kernels -O3)
ringwalk_add_kernels(ringwalk_kernels)
set_target_properties(ringwalk_kernels PROPERTIES UNITY_BUILD OFF) # they come in units of their own
if(RINGWALK_SANITIZE) # or every vector would pass through guarded memory
  target_compile_options(ringwalk_kernels PRIVATE -O2 -fno-sanitize-address-use-after-scope)
endif()
set(filter ringwalk/sources/walk/filter)
ringwalk_unit(ringwalk_engine models "${lightly}" ringwalk/model ringwalk/plan # with all of Boost.Math
              ${filter}/chebyshev.cpp ${filter}/remainder.cpp ${filter}/tail.cpp)
ringwalk_unit(ringwalk_engine sources -O3 ringwalk/sources ringwalk/engine/rings ringwalk/engine/pipeline)
ringwalk_unit(ringwalk_engine stages "${lightly}" ringwalk/parallel ringwalk/engine)
ringwalk_unit(ringwalk_engine config -Og ringwalk/input/config)
ringwalk_unit(ringwalk_engine readers "${lightly}" ringwalk/input)

if(pybind11_FOUND)
  add_subdirectory(python)
endif()
if(SKBUILD) # pip wants the Python module alone
  return()
endif()

# The library: the engine under MPI, for C++ and C.
add_library(ringwalk SHARED)
add_library(ringwalk_needs INTERFACE)
target_link_libraries(ringwalk_needs INTERFACE ringwalk_engine_needs MPI::MPI_CXX fftw_mpi netcdf)
ringwalk_unit(ringwalk under_mpi -Og ringwalk/parallel/communicator.cpp ringwalk/parallel/transpose.cpp
              ringwalk/engine/arrays/generator.cpp ringwalk/input/mesh/netcdf_library.cpp c)
add_library(ringwalk::ringwalk ALIAS ringwalk)
set_target_properties(ringwalk PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_include_directories(ringwalk PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include;${CMAKE_CURRENT_SOURCE_DIR}/c>")
# Once installed, it asks these two only of projects that have C++: see ringwalk-config.cmake.
target_compile_features(ringwalk PUBLIC $<BUILD_INTERFACE:cxx_std_20>)
target_link_libraries(
  ringwalk
  PUBLIC $<BUILD_INTERFACE:MPI::MPI_CXX>
  PRIVATE ringwalk_needs -Wl,--whole-archive ringwalk_engine -Wl,--no-whole-archive)

include(CheckLanguage)
if(CMAKE_Fortran_COMPILER STREQUAL NOTFOUND) # one may have been installed since
  unset(CMAKE_Fortran_COMPILER CACHE)
endif()
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  add_subdirectory(fortran)
endif()

# What the commands do with it: files, pictures, checks and timings.
add_library(ringwalk_tools_needs INTERFACE)
target_compile_definitions(ringwalk_tools_needs INTERFACE RINGWALK_VERSION="${PROJECT_VERSION}")
target_link_libraries(ringwalk_tools_needs INTERFACE ringwalk_needs hdf5::hdf5 hdf5::hdf5_hl PNG::PNG gif)
add_library(ringwalk_tools STATIC)
target_link_libraries(ringwalk_tools PUBLIC ringwalk ringwalk_tools_needs)
ringwalk_unit(ringwalk_tools work "${lightly}" program/io program/picture program/verify program/measure)

add_library(ringwalk_program_needs INTERFACE)
target_link_libraries(ringwalk_program_needs INTERFACE ringwalk_tools_needs cli11 json)
add_executable(ringwalk_program)
set_target_properties(ringwalk_program PROPERTIES OUTPUT_NAME ringwalk)
target_link_libraries(ringwalk_program PRIVATE ringwalk_tools)
ringwalk_unit(ringwalk_program commands -O0 program/cli)
