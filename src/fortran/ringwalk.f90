! Draws isotropic Gaussian random fields on the sphere, from Fortran 2008.
!
! Rings are counted from 1; samples and steps from 0, as in a config. With a communicator, all ranks
! create, select, fill and destroy together. A call that fails sets `stat` above 0 on every rank.
! Without `stat`, it prints the error and stops the program.
module ringwalk
  use, intrinsic :: iso_c_binding, only: c_int, c_null_char, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: error_unit, int32, int64, real32, real64
  use ringwalk_c, only: c_check_order, c_component_count, c_create, c_create_mpi, c_destroy, &
                        c_error, c_fill, c_fill_float, c_get_ring, c_layer_count, c_notices, &
                        c_ring, c_ring_count, c_seed, c_select_points, c_select_rings, c_strlen, &
                        from_c
  implicit none
  private
  public :: ringwalk_generator, ringwalk_error

  ! This repeats the definition of mpi_f08's type. Two bind(c) types with the same definition are
  ! the same type, so this module need not use any MPI module.
  type, bind(c) :: MPI_Comm
    integer(c_int) :: MPI_VAL
  end type MPI_Comm

  ! A handle: a copy refers to the same generator.
  type :: ringwalk_generator
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure, private :: create_f90, create_f08
    procedure, private :: fill_real32_1d, fill_real32_2d, fill_real32_3d
    procedure, private :: fill_real32_4d, fill_real32_5d
    procedure, private :: fill_real64_1d, fill_real64_2d, fill_real64_3d
    procedure, private :: fill_real64_4d, fill_real64_5d
    procedure, private :: points_1d, points_2d, points_3d
    procedure, private :: points_real32_1d, points_real32_2d, points_real32_3d
    generic :: select_points => points_1d, points_2d, points_3d, &
                                points_real32_1d, points_real32_2d, points_real32_3d
    generic :: create => create_f90, create_f08
    generic :: fill => fill_real32_1d, fill_real32_2d, fill_real32_3d, fill_real32_4d, &
                       fill_real32_5d, fill_real64_1d, fill_real64_2d, fill_real64_3d, &
                       fill_real64_4d, fill_real64_5d
    procedure :: select_rings, destroy, latitudes, ring_sizes, longitudes, notices, seed
    procedure :: layer_count, component_count
  end type ringwalk_generator

contains

  ! The functions that return text declare its length with these two. gfortran would keep a deferred
  ! length in a static variable, which is not safe in threads.

  pure integer function error_length()
    error_length = int(c_strlen(c_error()))
  end function error_length

  pure integer function notices_length(self)
    class(ringwalk_generator), intent(in) :: self
    notices_length = int(c_strlen(c_notices(self%handle)))
  end function notices_length

  ! The message of this thread's most recent error.
  function ringwalk_error() result(text)
    character(len=error_length()) :: text
    text = from_c(c_error())
  end function ringwalk_error

  ! `config` is YAML text. Only rank 0's config is used. Without `comm`, no MPI is used.
  subroutine create_f90(self, config, comm, stat)
    class(ringwalk_generator), intent(inout) :: self
    character(len=*), intent(in) :: config
    integer, intent(in), optional :: comm
    integer, intent(out), optional :: stat
    call self%destroy()
    if (present(comm)) then
      call report(c_create_mpi(trim(config)//c_null_char, int(comm, c_int), self%handle), stat)
    else
      call report(c_create(trim(config)//c_null_char, self%handle), stat)
    end if
  end subroutine create_f90

  subroutine create_f08(self, config, comm, stat)
    class(ringwalk_generator), intent(inout) :: self
    character(len=*), intent(in) :: config
    type(MPI_Comm), intent(in) :: comm
    integer, intent(out), optional :: stat
    call create_f90(self, config, int(comm%MPI_VAL), stat)
  end subroutine create_f08

  subroutine destroy(self)
    class(ringwalk_generator), intent(inout) :: self
    call c_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine destroy

  ! From now on this rank gets these rings, in this order. Ranks may choose overlapping rings, or
  ! none. By default, every rank gets all rings.
  subroutine select_rings(self, rings, stat)
    class(ringwalk_generator), intent(in) :: self
    integer, intent(in) :: rings(:)
    integer, intent(out), optional :: stat
    call report(c_select_rings(self%handle, int(rings, int64), size(rings, kind=int64)), stat)
  end subroutine select_rings

  ! After select_points on a grid of points, this rank gets the given points, in degrees. By
  ! default, every rank gets the config's own points.

  subroutine points_1d(self, lat, lon, stat)
    class(ringwalk_generator), intent(in) :: self
    real(real64), intent(in) :: lat(:), lon(:)
    integer, intent(out), optional :: stat
    call report(c_select_points(self%handle, lat, lon, size(lat, kind=int64), &
                                merge(1, 0, all(shape(lat) == shape(lon)))), stat)
  end subroutine points_1d

  subroutine points_2d(self, lat, lon, stat)
    class(ringwalk_generator), intent(in) :: self
    real(real64), intent(in) :: lat(:, :), lon(:, :)
    integer, intent(out), optional :: stat
    call report(c_select_points(self%handle, lat, lon, size(lat, kind=int64), &
                                merge(1, 0, all(shape(lat) == shape(lon)))), stat)
  end subroutine points_2d

  subroutine points_3d(self, lat, lon, stat)
    class(ringwalk_generator), intent(in) :: self
    real(real64), intent(in) :: lat(:, :, :), lon(:, :, :)
    integer, intent(out), optional :: stat
    call report(c_select_points(self%handle, lat, lon, size(lat, kind=int64), &
                                merge(1, 0, all(shape(lat) == shape(lon)))), stat)
  end subroutine points_3d

  subroutine points_real32_1d(self, lat, lon, stat)
    class(ringwalk_generator), intent(in) :: self
    real(real32), intent(in) :: lat(:), lon(:)
    integer, intent(out), optional :: stat
    call points_1d(self, real(lat, real64), real(lon, real64), stat)
  end subroutine points_real32_1d

  subroutine points_real32_2d(self, lat, lon, stat)
    class(ringwalk_generator), intent(in) :: self
    real(real32), intent(in) :: lat(:, :), lon(:, :)
    integer, intent(out), optional :: stat
    call points_2d(self, real(lat, real64), real(lon, real64), stat)
  end subroutine points_real32_2d

  subroutine points_real32_3d(self, lat, lon, stat)
    class(ringwalk_generator), intent(in) :: self
    real(real32), intent(in) :: lat(:, :, :), lon(:, :, :)
    integer, intent(out), optional :: stat
    call points_3d(self, real(lat, real64), real(lon, real64), stat)
  end subroutine points_real32_3d

  ! The number of layers, which is 1 if the config has none.
  integer function layer_count(self)
    class(ringwalk_generator), intent(in) :: self
    layer_count = int(c_layer_count(self%handle))
  end function layer_count

  ! The number of components: 3 for T, Q and U; 2 for u and v; and 1 for a scalar.
  integer function component_count(self)
    class(ringwalk_generator), intent(in) :: self
    component_count = int(c_component_count(self%handle))
  end function component_count

  ! The latitude of each ring of the whole grid, in degrees.
  function latitudes(self) result(degrees)
    class(ringwalk_generator), intent(in) :: self
    real(real64), allocatable :: degrees(:)
    type(c_ring), allocatable :: rings(:)
    call get_rings(self, rings)
    degrees = rings%latitude
  end function latitudes

  ! The number of pixels in each ring of the whole grid.
  function ring_sizes(self) result(sizes)
    class(ringwalk_generator), intent(in) :: self
    integer, allocatable :: sizes(:)
    type(c_ring), allocatable :: rings(:)
    call get_rings(self, rings)
    sizes = int(rings%size)
  end function ring_sizes

  ! The longitude of each pixel of one ring, in degrees. It is empty if there is no such ring.
  function longitudes(self, ring) result(degrees)
    class(ringwalk_generator), intent(in) :: self
    integer, intent(in) :: ring
    real(real64), allocatable :: degrees(:)
    type(c_ring) :: found
    integer :: i
    if (c_get_ring(self%handle, ring - 1_int64, found) /= 0) found = c_ring(0, 0, 0, 0)
    degrees = [(found%first_longitude + i*found%spacing, i=0, int(found%size) - 1)]
  end function longitudes

  ! Warnings to show to the user, one on each line, or "".
  function notices(self) result(text)
    class(ringwalk_generator), intent(in) :: self
    character(len=notices_length(self)) :: text
    text = from_c(c_notices(self%handle))
  end function notices

  ! The config's seed, or the one drawn at random if it has none. A seed of 2**63 or more appears
  ! as a negative number.
  integer(int64) function seed(self)
    class(ringwalk_generator), intent(in) :: self
    seed = c_seed(self%handle)
  end function seed

  ! fill writes a sample to `values`, as (this rank's pixels, component, layer). The array must have
  ! exactly that size. `sample` and `step` are int32 or int64, and the step is 0 by default.
  !
  ! `values` must not be declared contiguous: gfortran would then fail to copy an array section that
  ! is passed under an associate name. The inner call copies only the arrays that have gaps.

  subroutine fill_real32_1d(self, values, sample, step, stat)
    real(real32), intent(out) :: values(:)
    include "fill_arguments.inc"
    call fill_real32(self, values, shape(values, int64), sample, step, stat)
  end subroutine fill_real32_1d

  subroutine fill_real32_2d(self, values, sample, step, stat)
    real(real32), intent(out) :: values(:, :)
    include "fill_arguments.inc"
    call fill_real32(self, values, shape(values, int64), sample, step, stat)
  end subroutine fill_real32_2d

  subroutine fill_real32_3d(self, values, sample, step, stat)
    real(real32), intent(out) :: values(:, :, :)
    include "fill_arguments.inc"
    call fill_real32(self, values, shape(values, int64), sample, step, stat)
  end subroutine fill_real32_3d

  subroutine fill_real32_4d(self, values, sample, step, stat)
    real(real32), intent(out) :: values(:, :, :, :)
    include "fill_arguments.inc"
    call fill_real32(self, values, shape(values, int64), sample, step, stat)
  end subroutine fill_real32_4d

  subroutine fill_real32_5d(self, values, sample, step, stat)
    real(real32), intent(out) :: values(:, :, :, :, :)
    include "fill_arguments.inc"
    call fill_real32(self, values, shape(values, int64), sample, step, stat)
  end subroutine fill_real32_5d

  subroutine fill_real64_1d(self, values, sample, step, stat)
    real(real64), intent(out) :: values(:)
    include "fill_arguments.inc"
    call fill_real64(self, values, shape(values, int64), sample, step, stat)
  end subroutine fill_real64_1d

  subroutine fill_real64_2d(self, values, sample, step, stat)
    real(real64), intent(out) :: values(:, :)
    include "fill_arguments.inc"
    call fill_real64(self, values, shape(values, int64), sample, step, stat)
  end subroutine fill_real64_2d

  subroutine fill_real64_3d(self, values, sample, step, stat)
    real(real64), intent(out) :: values(:, :, :)
    include "fill_arguments.inc"
    call fill_real64(self, values, shape(values, int64), sample, step, stat)
  end subroutine fill_real64_3d

  subroutine fill_real64_4d(self, values, sample, step, stat)
    real(real64), intent(out) :: values(:, :, :, :)
    include "fill_arguments.inc"
    call fill_real64(self, values, shape(values, int64), sample, step, stat)
  end subroutine fill_real64_4d

  subroutine fill_real64_5d(self, values, sample, step, stat)
    real(real64), intent(out) :: values(:, :, :, :, :)
    include "fill_arguments.inc"
    call fill_real64(self, values, shape(values, int64), sample, step, stat)
  end subroutine fill_real64_5d

  subroutine fill_real32(self, values, extents, sample, step, stat)
    integer(int64), intent(in) :: extents(:)
    real(real32), intent(out) :: values(product(extents))
    include "fill_arguments.inc"
    integer(c_int) :: status
    status = c_check_order(self%handle, extents, size(extents))
    if (status == 0) status = c_fill_float(self%handle, whole(sample), whole(step), values, &
                                           product(extents))
    call report(status, stat)
  end subroutine fill_real32

  subroutine fill_real64(self, values, extents, sample, step, stat)
    integer(int64), intent(in) :: extents(:)
    real(real64), intent(out) :: values(product(extents))
    include "fill_arguments.inc"
    integer(c_int) :: status
    status = c_check_order(self%handle, extents, size(extents))
    if (status == 0) status = c_fill(self%handle, whole(sample), whole(step), values, &
                                     product(extents))
    call report(status, stat)
  end subroutine fill_real64

  integer(int64) function whole(number)
    class(*), intent(in), optional :: number
    whole = 0
    if (.not. present(number)) return
    select type (number)
    type is (integer(int32))
      whole = number
    type is (integer(int64))
      whole = number
    class default
      whole = -1  ! which is refused
    end select
  end function whole

  subroutine get_rings(self, rings)
    class(ringwalk_generator), intent(in) :: self
    type(c_ring), allocatable, intent(out) :: rings(:)
    integer :: i
    allocate (rings(c_ring_count(self%handle)))
    do i = 1, size(rings)
      call report(c_get_ring(self%handle, i - 1_int64, rings(i)))
    end do
  end subroutine get_rings

  subroutine report(status, stat)
    integer(c_int), intent(in) :: status
    integer, intent(out), optional :: stat
    if (present(stat)) then
      stat = status
    else if (status /= 0) then
      write (error_unit, "(2a)") "ringwalk: ", ringwalk_error()
      flush (error_unit)
      error stop 1
    end if
  end subroutine report

end module ringwalk
