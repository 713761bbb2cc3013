# The package appears in the build folder as python/ringwalk, where the tests import it.
pybind11_add_module(ringwalk_python MODULE NO_EXTRAS engine.cpp mpi4py_ranks.cpp netcdf4_package.cpp readers.cpp
                    values.cpp)
set(package ${PROJECT_BINARY_DIR}/python/ringwalk)
set_target_properties(
  ringwalk_python PROPERTIES OUTPUT_NAME _engine LIBRARY_OUTPUT_DIRECTORY ${package} UNITY_BUILD ON
                             INSTALL_RPATH_USE_LINK_PATH ON)
target_compile_definitions(ringwalk_python PRIVATE RINGWALK_VERSION="${PROJECT_VERSION}")
target_compile_options(ringwalk_python PRIVATE $<$<CONFIG:Release>:-Og>) # no hot loop is here
target_link_libraries(ringwalk_python PRIVATE ringwalk_engine)
target_link_options(ringwalk_python PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)

file(MAKE_DIRECTORY ${package})
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/ringwalk ringwalk/*.py* ringwalk/py.typed)
foreach(script IN LISTS scripts)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/ringwalk/${script} ${package}/${script} COPY_ON_ERROR SYMBOLIC)
endforeach()

if(SKBUILD)
  install(TARGETS ringwalk_python DESTINATION ringwalk)
endif()
