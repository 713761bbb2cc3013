! A toy model on a cubed sphere, whose heating is perturbed on three levels. Each rank has a band of
! rows of all six tiles. Its halo gets the very values that its neighbours have there, so the
! pattern can be smoothed without an exchange.
program cubed_sphere
  use, intrinsic :: iso_fortran_env, only: real64
  use mpi_f08, only: MPI_COMM_WORLD, MPI_Comm_rank, MPI_Comm_size, MPI_Finalize, MPI_Init
  use ringwalk, only: ringwalk_generator
  implicit none
  character(len=*), parameter :: config = "{grid: {type: points, resolution_km: 400}, " // &
    "spectrum: {matern: {nu: 1, range_km: 3000}, variance: 0.1, timescale_hours: 6, " // &
    "layer_correlation: {exponential: 2}}, layers: {count: 3}, " // &
    "time: {step_hours: 1}, samples: {seed: 42}}"
  integer, parameter :: n = 12, levels = 3
  real(real64), parameter :: degree = acos(-1.0_real64)/180
  type(ringwalk_generator) :: noise
  real(real64), allocatable :: lat(:, :, :), lon(:, :, :), pattern(:, :, :, :), heat(:, :, :, :)
  real(real64) :: x(3)
  integer :: rank, ranks, first, last, i, j, tile, step, file

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  first = rank*n/ranks + 1
  last = (rank + 1)*n/ranks
  allocate (lat(n, first - 1:last + 1, 6), lon(n, first - 1:last + 1, 6))
  allocate (pattern(n, first - 1:last + 1, 6, levels))
  allocate (heat(n, first:last, 6, levels), source=0.0_real64)
  do concurrent(i=1:n, j=first - 1:last + 1, tile=1:6)
    x = cshift([1.0_real64, tan(90*degree*([i, j] - (n + 1)/2.0_real64)/n)], tile)*(-1)**tile
    lat(i, j, tile) = atan2(x(3), hypot(x(1), x(2)))/degree
    lon(i, j, tile) = atan2(x(2), x(1))/degree
  end do

  call noise%create(config, MPI_COMM_WORLD)
  call noise%select_points(lat, lon)  ! this rank's own, halos included
  do step = 0, 5
    call noise%fill(pattern, sample=0, step=step)
    heat = 0.9_real64*heat + 1 + (pattern(:, :last - 1, :, :) + pattern(:, first + 1:, :, :))/2
  end do
  call noise%destroy()

  open (newunit=file, file="cube.bin", access="direct", recl=8*n*6*(2 + 2*levels), action="write")
  do j = first, last  ! a record for each row
    write (file, rec=j) lat(:, j, :), lon(:, j, :), pattern(:, j, :, :), heat(:, j, :, :)
  end do
  close (file)
  call MPI_Finalize()
end program cubed_sphere
