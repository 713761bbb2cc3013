! The C interface as Fortran sees it. Only the module ringwalk uses this one.
module ringwalk_c
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_f_pointer, c_float, c_int, &
                                         c_int64_t, c_ptr, c_size_t
  implicit none
  private
  public :: c_ring, c_error, c_create, c_create_mpi, c_destroy, c_notices, c_seed, c_ring_count, &
            c_get_ring, c_select_rings, c_select_points, c_layer_count, c_component_count, &
            c_check_order, c_fill, c_fill_float, c_strlen, from_c

  type, bind(c) :: c_ring
    real(c_double) :: latitude, first_longitude, spacing
    integer(c_int64_t) :: size
  end type c_ring

  ! Fortran 2008 can pass a C string only with an assumed size.
  ! allow(assumed-size)
  interface
    pure type(c_ptr) function c_error() bind(c, name="ringwalk_error")
      import :: c_ptr
      implicit none
    end function c_error

    integer(c_int) function c_create(config, generator) bind(c, name="ringwalk_create")
      import :: c_char, c_int, c_ptr
      implicit none
      character(kind=c_char), intent(in) :: config(*)
      type(c_ptr), intent(out) :: generator
    end function c_create

    integer(c_int) function c_create_mpi(config, comm, generator) &
      bind(c, name="ringwalk_fortran_create")
      import :: c_char, c_int, c_ptr
      implicit none
      character(kind=c_char), intent(in) :: config(*)
      integer(c_int), value :: comm
      type(c_ptr), intent(out) :: generator
    end function c_create_mpi

    subroutine c_destroy(generator) bind(c, name="ringwalk_destroy")
      import :: c_ptr
      implicit none
      type(c_ptr), value :: generator
    end subroutine c_destroy

    pure type(c_ptr) function c_notices(generator) bind(c, name="ringwalk_notices")
      import :: c_ptr
      implicit none
      type(c_ptr), value :: generator
    end function c_notices

    integer(c_int64_t) function c_seed(generator) bind(c, name="ringwalk_seed")
      import :: c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: generator
    end function c_seed

    integer(c_int64_t) function c_ring_count(generator) bind(c, name="ringwalk_ring_count")
      import :: c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: generator
    end function c_ring_count

    integer(c_int) function c_get_ring(generator, index, ring) bind(c, name="ringwalk_get_ring")
      import :: c_int, c_int64_t, c_ptr, c_ring
      implicit none
      type(c_ptr), value :: generator
      integer(c_int64_t), value :: index
      type(c_ring), intent(out) :: ring
    end function c_get_ring

    integer(c_int) function c_select_rings(generator, rings, count) &
      bind(c, name="ringwalk_fortran_select")
      import :: c_int, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: generator
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: rings(count)
    end function c_select_rings

    integer(c_int) function c_select_points(generator, lat, lon, count, same_shape) &
      bind(c, name="ringwalk_fortran_select_points")
      import :: c_double, c_int, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: generator
      real(c_double), intent(in) :: lat(*), lon(*)
      integer(c_int64_t), value :: count
      integer(c_int), value :: same_shape
    end function c_select_points

    integer(c_int64_t) function c_layer_count(generator) bind(c, name="ringwalk_layer_count")
      import :: c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: generator
    end function c_layer_count

    integer(c_int64_t) function c_component_count(generator) &
      bind(c, name="ringwalk_component_count")
      import :: c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: generator
    end function c_component_count

    integer(c_int) function c_check_order(generator, extents, rank) &
      bind(c, name="ringwalk_fortran_check_order")
      import :: c_int, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: generator
      integer(c_int), value :: rank
      integer(c_int64_t), intent(in) :: extents(rank)
    end function c_check_order

    integer(c_int) function c_fill(generator, sample, step, values, size) &
      bind(c, name="ringwalk_fill")
      import :: c_double, c_int, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: generator
      integer(c_int64_t), value :: sample, step, size
      real(c_double), intent(out) :: values(size)
    end function c_fill

    integer(c_int) function c_fill_float(generator, sample, step, values, size) &
      bind(c, name="ringwalk_fill_float")
      import :: c_float, c_int, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: generator
      integer(c_int64_t), value :: sample, step, size
      real(c_float), intent(out) :: values(size)
    end function c_fill_float

    pure integer(c_size_t) function c_strlen(text) bind(c, name="strlen")
      import :: c_ptr, c_size_t
      implicit none
      type(c_ptr), value :: text
    end function c_strlen
  end interface

contains

  function from_c(address) result(text)
    type(c_ptr), intent(in) :: address
    character(len=c_strlen(address)) :: text
    character(kind=c_char), pointer :: characters(:)
    call c_f_pointer(address, characters, [len(text)])
    if (len(text) > 0) text = transfer(characters, text)
  end function from_c

end module ringwalk_c
