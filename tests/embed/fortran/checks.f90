! The Fortran module on three ranks, with the module `mpi`. Its last call fails without `stat`.
program checks
  use, intrinsic :: iso_fortran_env, only: int64, real32, real64
  use mpi, only: MPI_COMM_WORLD, MPI_Comm_rank, MPI_Finalize, MPI_Init
  use ringwalk, only: ringwalk_error, ringwalk_generator
  implicit none
  character(len=*), parameter :: config = "{grid: {nlat: 8}, time: {step_hours: 1}, " // &
    "spectrum: {sum: [{matern: {nu: 1.5, kappa: 3}}, {gaussian: {length_deg: 20}}], " // &
    "timescale_hours: 0.001}, samples: {seed: 42}}"
  integer, parameter :: wishes(2) = [8, 3]
  type(ringwalk_generator) :: noise
  real(real64) :: map(16, 8), flat(128), cube(8, 4, 4), turned(8, 16), mine(16, 2)
  real(real32) :: map32(16, 8), flat32(128), cube32(16, 4, 2)
  integer :: stat, rank, i

  call noise%create(config, MPI_COMM_WORLD, stat)
  call check(stat == 1 .and. index(ringwalk_error(), "MPI_Init") > 0, "before MPI_Init")
  call noise%create("{spectrum: {factors: [1]}, grid: {nlat: 8}}")
  call check(index(noise%notices(), "tail") > 0, "notices")

  call noise%create(config)
  call check(noise%seed() == 42 .and. all(noise%ring_sizes() == 16), "seed and sizes")
  call check(all(abs(noise%latitudes() - [(101.25 - 22.5*i, i=1, 8)]) < 1e-12), "latitudes")
  call check(all(abs(noise%longitudes(8) - [(22.5*i, i=0, 15)]) < 1e-12), "longitudes")
  call noise%fill(map, 3, 7)
  call noise%fill(flat, 3_int64, 7_int64)
  call noise%fill(cube, 3, 7)
  call check(same([map], flat) .and. same([cube], flat), "real64")
  call noise%fill(map32, 3, 7)
  call noise%fill(flat32, 3, 7)
  call noise%fill(cube32, 3, 7)
  call check(same(real([map32, flat32, cube32], real64), &
                  real(real([flat, flat, flat], real32), real64)), "real32")
  call noise%fill(turned, 3, stat=stat)
  call check(stat == 2 .and. index(ringwalk_error(), "(16, 8)") > 0, "latitude first")

  call check_fields()

  call MPI_Init(stat)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, stat)
  call noise%create(config, MPI_COMM_WORLD)
  call noise%select_rings([rank], stat)
  call check(stat == 2 .and. index(ringwalk_error(), "no ring 0; they are 1 to 8") > 0, "ring 0")
  call noise%select_rings(wishes(:rank))
  call noise%fill(mine(:, :rank), 3, 7)
  call check(same([mine(:, :rank)], [map(:, wishes(:rank))]), "overlapping rings, and none")
  call noise%destroy()
  call MPI_Finalize(stat)
  call noise%fill(map, 0)

contains

  subroutine check_fields()
    character(len=*), parameter :: winds = "{layers: {count: 3}, samples: {seed: 1}, " // &
      "spectrum: {winds: {stream_function: {gaussian: {length_km: 3000}}}, variance: 1}, grid: "
    real(real64) :: rings(16, 8, 2, 3), swapped(16, 8, 3, 2), points(2, 2, 3), columns(3, 2, 2)
    call noise%create(winds//"{nlat: 8}}")
    call check(noise%layer_count() == 3 .and. noise%component_count() == 2, "the counts")
    call noise%fill(rings, 0)
    call noise%fill(swapped, 0, stat=stat)
    call check(stat == 2 .and. index(ringwalk_error(), "(16, 8, 2, 3)") > 0, "layers first")

    call noise%create(winds//"{type: points}}")
    call noise%select_points([78.75, 56.25], [0.0], stat)
    call check(stat == 2 .and. index(ringwalk_error(), "differ in shape") > 0, "one longitude")
    call noise%select_points([78.75, 56.25], [22.5, 22.5])
    call noise%fill(points, 0)
    call check(all(abs(points - rings(2, :2, :, :)) < 1e-6), "points")
    call noise%fill(columns, 0, stat=stat)
    call check(stat == 2 .and. index(ringwalk_error(), "the pixels first") > 0, "levels first")
  end subroutine check_fields

  logical function same(a, b)
    real(real64), intent(in) :: a(:), b(:)
    same = all(abs(a - b) <= 0)
  end function same

  subroutine check(holds, what)
    logical, intent(in) :: holds
    character(len=*), intent(in) :: what
    if (holds) return
    print *, "fails: ", what, "; the last error is: ", ringwalk_error()
    error stop 3
  end subroutine check

end program checks
