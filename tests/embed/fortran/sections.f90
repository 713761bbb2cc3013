! Every way to pass part of an array to fill: that part gets the map, and the rest is left alone.
program sections
  use, intrinsic :: iso_fortran_env, only: real32, real64
  use ringwalk, only: ringwalk_generator
  implicit none
  type :: cell
    real(real32) :: before = 0, pattern = 0, after = 0
  end type cell
  type(ringwalk_generator) :: noise
  real(real32) :: plain(16, 8)
  real(real32), target :: padded(0:33, 0:9) = 0, tracers(3, 16, 8, 1, 2) = 0
  real(real64) :: doubles(0:17, 0:9) = 0
  real(real32), pointer :: view(:, :), line(:)
  type(cell), target :: cells(16, 8)

  call noise%create("{spectrum: {gaussian: {length_km: 2000}}, grid: {nlat: 8}}")
  call noise%fill(plain, 0)

  call noise%fill(padded(1:16, 1:8), 0)
  call check([padded(1:16, 1:8)], "a section")
  call noise%fill(padded(32:2:-2, 8:1:-1), 0)
  call check([padded(32:2:-2, 8:1:-1)], "negative strides")
  associate (inner => padded(1:16, 1:8))
    call noise%fill(inner, 0)
  end associate
  call check([padded(1:16, 1:8)], "an associate name")
  associate (outer => padded(1:32, :))
    associate (inner => outer(::2, 2:9))
      call noise%fill(inner, 0)
    end associate
  end associate
  call check([padded(1:32:2, 1:8)], "nested associate names")
  associate (inner => doubles(1:16, 1:8))
    call noise%fill(inner, 0)
  end associate
  padded(:17, :) = real(doubles, real32)
  call check([padded(1:16, 1:8)], "an associate name in real64")
  view => padded(1:16, 1:8)
  call noise%fill(view, 0)
  call check([padded(1:16, 1:8)], "a pointer")
  call pass_on(padded(1:16, 1:8))
  call check([padded(1:16, 1:8)], "a dummy argument")
  call pass_on_any(padded(1:16, 1:8))
  call check([padded(1:16, 1:8)], "select type")

  line(1:size(tracers)) => tracers
  associate (one => line(2:384:3))
    call noise%fill(one, 0)
  end associate
  call check([tracers(2, :, :, 1, 1)], "rank 1")
  associate (one => tracers(2, :, :, :, 2))
    call noise%fill(one, 0)
  end associate
  call check([tracers(2, :, :, 1, 2)], "rank 3")
  associate (one => tracers(2, :, :, :, 2:2))
    call noise%fill(one, 0)
  end associate
  call check([tracers(2, :, :, 1, 2)], "rank 4")
  associate (one => tracers(2:2, :, :, :, 2:2))
    call noise%fill(one, 0)
  end associate
  call check([tracers(2, :, :, 1, 2)], "rank 5")

  call noise%fill(cells%pattern, 0)
  call check([cells%pattern], "a component")
  associate (one => cells%pattern)
    call noise%fill(one, 0)
  end associate
  call check([cells%pattern], "an associate name for a component")
  view => cells%pattern
  call noise%fill(view, 0)
  call check([cells%pattern], "a pointer to a component")
  call noise%destroy()

contains

  subroutine pass_on(values)
    real(real32), intent(out) :: values(:, :)
    call noise%fill(values, 0)
  end subroutine pass_on

  subroutine pass_on_any(values)
    class(*), intent(inout) :: values(:, :)
    select type (values)
    type is (real(real32))
      call noise%fill(values, 0)
    class default
      error stop 3
    end select
  end subroutine pass_on_any

  subroutine check(filled, what)
    real(real32), intent(in) :: filled(:)
    character(len=*), intent(in) :: what
    integer :: touched
    touched = count(abs([padded, tracers, cells%before, cells%pattern, cells%after]) > 0)
    if (any(abs(filled - [plain]) > 0) .or. touched /= size(plain)) print *, "fails: ", what
    padded = 0
    tracers = 0
    cells = cell()
  end subroutine check

end program sections
