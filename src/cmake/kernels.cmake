# Gives a target ringwalk/kernels to compile. tests/portability shares this.
function(ringwalk_add_kernels target)
  get_filename_component(folder ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../ringwalk/kernels ABSOLUTE)
  target_sources(${target} PRIVATE ${folder}/units/setup.cpp ${folder}/units/maps.cpp ${folder}/units/fft.cpp)

  # Highway compiles for the instruction sets that target.cpp names, and for no other that it has or
  # may gain. It could not for SVE or RISC-V, whose vectors have no size and cannot live in structs.
  # ALL_ATTAINABLE keeps the portable code beside a better baseline.
  target_compile_definitions(
    ${target} PRIVATE "HWY_DISABLED_TARGETS=(~(HWY_AVX3|HWY_AVX2|HWY_NEON|HWY_EMU128|HWY_SCALAR))"
                      HWY_COMPILE_ALL_ATTAINABLE)
  # Highway marks its NEON code "+crypto", though the kernels use no such instruction. Unless all
  # code is so marked, GCC cannot inline a vector's constructor into that of std::array.
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64 AND NOT CMAKE_CXX_FLAGS MATCHES "-march|-mcpu")
    target_compile_options(${target} PRIVATE -march=armv8-a+crypto)
  endif()

  # The ring FFTs are written in the compiler's own vectors. It may fuse their products and sums, but
  # not regroup their loads.
  set_source_files_properties(${folder}/units/fft.cpp PROPERTIES COMPILE_OPTIONS "-ffp-contract=fast;-fno-tree-vectorize")
endfunction()
