# Finds the libraries, whether they come from Debian's packages or from environment modules. Those
# without a dependable CMake package are searched for under CMAKE_PREFIX_PATH, under the usual
# *_ROOT, *_DIR and *_HOME variables, and in CPATH, LIBRARY_PATH and LD_LIBRARY_PATH.
function(ringwalk_find target prefix header)
  set(roots ${${prefix}_ROOT} ENV ${prefix}_ROOT ENV ${prefix}_DIR ENV ${prefix}_HOME)
  find_path(${target}_INCLUDE_DIR ${header} HINTS ${roots} ENV CPATH PATH_SUFFIXES include REQUIRED)
  add_library(${target} INTERFACE IMPORTED)
  target_include_directories(${target} INTERFACE ${${target}_INCLUDE_DIR})
  foreach(choices IN LISTS ARGN)
    string(REPLACE "|" ";" names ${choices})
    list(GET names 0 name)
    find_library(
      ${name}_LIBRARY
      NAMES ${names}
      HINTS ${roots} ENV LIBRARY_PATH ENV LD_LIBRARY_PATH
      PATH_SUFFIXES lib lib64 REQUIRED)
    target_link_libraries(${target} INTERFACE ${${name}_LIBRARY})
  endforeach()
endfunction()

find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_package(Iconv REQUIRED)
find_package(ZLIB REQUIRED)
ringwalk_find(fftw FFTW fftw3.h fftw3)
ringwalk_find(lapacke LAPACK lapacke.h "lapacke|openblas")
ringwalk_find(highway HIGHWAY hwy/highway.h hwy)
ringwalk_find(boost BOOST boost/multiprecision/cpp_complex.hpp)
ringwalk_find(yaml YAML_CPP yaml-cpp/yaml.h yaml-cpp)
ringwalk_find(cfitsio CFITSIO fitsio.h cfitsio)

if(SKBUILD) # pip's build of the Python module, which needs no more
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 2.10 CONFIG REQUIRED)
  return()
endif()
if(RINGWALK_TESTS) # they build the module too, if they can
  find_program(RINGWALK_PYTHON python3 HINTS /usr/bin DOC "A Python with pytest, h5py, xarray and healpy")
  set(Python_EXECUTABLE ${RINGWALK_PYTHON})
  find_package(Python 3.10 COMPONENTS Interpreter Development.Module)
  if(Python_FOUND)
    find_package(pybind11 2.10 CONFIG)
  endif()
endif()

set(MPI_CXX_SKIP_MPICXX ON CACHE BOOL "Leave out MPI's deprecated C++ bindings")
find_package(MPI REQUIRED COMPONENTS CXX)
set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10 REQUIRED COMPONENTS C HL)
if(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "The HDF5 found is serial; point HDF5_ROOT at one built with MPI")
endif()
find_package(PNG REQUIRED)
ringwalk_find(fftw_mpi FFTW fftw3-mpi.h fftw3_mpi fftw3)
ringwalk_find(netcdf NETCDF netcdf.h netcdf)
ringwalk_find(gif GIFLIB gif_lib.h gif)
ringwalk_find(cli11 CLI11 CLI/CLI.hpp)
ringwalk_find(json NLOHMANN_JSON nlohmann/json.hpp)
