# For threads/run.sh.
add_executable(ringwalk_races EXCLUDE_FROM_ALL threads/races.cpp ../src/ringwalk/input/mesh/netcdf_library.cpp)
target_link_libraries(ringwalk_races PRIVATE ringwalk_engine netcdf)

find_path(doctest_INCLUDE_DIR doctest/doctest.h HINTS ENV CPATH)
find_path(random123_INCLUDE_DIR Random123/philox.h HINTS ENV CPATH)
if(NOT doctest_INCLUDE_DIR OR NOT random123_INCLUDE_DIR)
  message(STATUS "Leaving out the tests, which need doctest and Random123")
  return()
endif()

# The idle threads of OpenBLAS, and of healpy's OpenMP, would take time from other tests.
set(no_spinning OPENBLAS_NUM_THREADS=1 OMP_WAIT_POLICY=passive)

# The serial tests, one CTest entry to a doctest suite.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp support/*.cpp)
add_executable(ringwalk_tests ${sources})
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(ringwalk_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 13)
target_include_directories(ringwalk_tests PRIVATE .)
target_include_directories(ringwalk_tests SYSTEM PRIVATE ${doctest_INCLUDE_DIR} ${random123_INCLUDE_DIR})
target_compile_definitions(
  ringwalk_tests PRIVATE RINGWALK_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data" DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_compile_options(ringwalk_tests PRIVATE -Og) # they compile in a third of the time
target_link_libraries(ringwalk_tests PRIVATE ringwalk_tools)
foreach(source IN LISTS sources)
  file(STRINGS ${source} openings REGEX "^TEST_SUITE_BEGIN")
  list(APPEND suites ${openings})
endforeach()
list(TRANSFORM suites REPLACE ".*\"(.*)\".*" "\\1")
list(REMOVE_DUPLICATES suites)
list(REMOVE_ITEM suites "")
set(timeout 600)
if(RINGWALK_SANITIZE)
  set(timeout 3600)
endif()
foreach(suite IN LISTS suites)
  add_test(NAME ${suite} COMMAND ringwalk_tests --test-suite=${suite})
  set_tests_properties(${suite} PROPERTIES LABELS serial TIMEOUT ${timeout} ENVIRONMENT "${no_spinning}"
                                           FAIL_REGULAR_EXPRESSION "test cases: +0 ")
endforeach()

# The program as users run it: under mpirun, and read by other people's libraries.
file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE test_ cli. name ${name})
  add_test(NAME ${name} COMMAND ${RINGWALK_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${script})
  set_tests_properties(
    ${name} PROPERTIES LABELS cli TIMEOUT 600 ENVIRONMENT
                       "RINGWALK_BUILD=${PROJECT_BINARY_DIR};MPIEXEC=${MPIEXEC_EXECUTABLE};${no_spinning}")
endforeach()

# The longest start first, so that no core waits at the end.
set_tests_properties(properties cli.interruptions cli.ranks PROPERTIES COST 100)
