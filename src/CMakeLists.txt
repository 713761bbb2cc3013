function(ringwalk_sources result)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# The library: from a spectrum and a grid to rings in memory.
ringwalk_sources(
  library_sources ringwalk/spectrum ringwalk/grid ringwalk/kernels ringwalk/filter ringwalk/walk
  ringwalk/parallel ringwalk/synthesis)
add_library(ringwalk SHARED ${library_sources})
add_library(ringwalk::ringwalk ALIAS ringwalk)
set_target_properties(ringwalk PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_compile_features(ringwalk PUBLIC cxx_std_20)
target_compile_options(ringwalk PRIVATE -fno-semantic-interposition)
target_compile_definitions(ringwalk PRIVATE "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_AVX3_DL)")
target_include_directories(ringwalk PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
target_link_libraries(ringwalk PUBLIC MPI::MPI_CXX PRIVATE fftw lapacke highway boost fmt::fmt)

# What the commands do with it: configs, files, pictures, checks and timings.
ringwalk_sources(
  tool_sources ringwalk/config ringwalk/io ringwalk/picture ringwalk/verify ringwalk/measure)
add_library(ringwalk_tools STATIC ${tool_sources})
target_compile_definitions(ringwalk_tools PUBLIC RINGWALK_VERSION="${PROJECT_VERSION}")
target_link_libraries(
  ringwalk_tools
  PUBLIC ringwalk hdf5::hdf5 hdf5::hdf5_hl fftw boost fmt::fmt
  PRIVATE yaml cfitsio PNG::PNG)

ringwalk_sources(program_sources cli)
add_executable(ringwalk_program ${program_sources})
set_target_properties(ringwalk_program PROPERTIES OUTPUT_NAME ringwalk)
target_link_libraries(ringwalk_program PRIVATE ringwalk_tools cli11 json)
