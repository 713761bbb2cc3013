# Fast math makes isnan false for every number, regroups the sums that give the normals, and at link
# time has the whole process flush small numbers to 0. Intel's compilers default to it, and sites
# often ask for it in CXXFLAGS. model/strict_math.cpp refuses what these options do not switch off.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
get_directory_property(asked COMPILE_OPTIONS)
foreach(flags CMAKE_CXX_FLAGS CMAKE_CXX_FLAGS_${build_type})
  if(${flags} MATCHES -Ofast) # no later option keeps it from linking the code that flushes
    string(REPLACE -Ofast -O3 ${flags} "${${flags}}")
  endif()
  string(APPEND asked " ${${flags}}")
endforeach()

set(strict "")
if(CMAKE_CXX_COMPILER_ID MATCHES "^Intel")
  set(strict -fp-model=precise)
elseif(CMAKE_CXX_COMPILER_ID MATCHES "NVHPC|PGI")
  set(strict -Kieee)
elseif(NOT CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set(strict -fno-fast-math)
elseif(asked MATCHES "fast|math|signed-zeros") # GCC's default is strict
  set(strict -fno-unsafe-math-optimizations -fno-finite-math-only -fno-fast-math)
endif()
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:${strict}>")
add_link_options("$<$<LINK_LANGUAGE:CXX>:${strict}>")
