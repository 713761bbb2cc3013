cmake_minimum_required(VERSION 3.21)
project(toy_model LANGUAGES Fortran)
find_package(MPI REQUIRED)
find_package(ringwalk 1.1 REQUIRED)
add_executable(toy_model toy_model.f90)
target_link_libraries(toy_model PRIVATE ringwalk::fortran MPI::MPI_Fortran)

add_executable(cubed_sphere cubed_sphere.f90)
target_link_libraries(cubed_sphere PRIVATE ringwalk::fortran MPI::MPI_Fortran)

add_executable(checks checks.f90)
target_link_libraries(checks PRIVATE ringwalk::fortran MPI::MPI_Fortran)

add_executable(sections sections.f90)
target_link_libraries(sections PRIVATE ringwalk::fortran)

find_package(OpenMP REQUIRED)
add_executable(threads threads.f90)
target_link_libraries(threads PRIVATE ringwalk::fortran OpenMP::OpenMP_Fortran)
