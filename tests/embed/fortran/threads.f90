! Threads read errors and notices of different lengths at once, and each gets its own.
program threads
  use ringwalk, only: ringwalk_error, ringwalk_generator
  implicit none
  integer :: thread

  !$omp parallel do num_threads(4)
  do thread = 1, 4
    call read_texts(thread)
  end do

contains

  recursive subroutine read_texts(number)
    integer, intent(in) :: number
    type(ringwalk_generator) :: noise
    character(len=1000) :: error, notices
    integer :: stat, i
    call noise%create(repeat("q", 10*number)//": 1", stat=stat)
    call noise%create("{grid: {nlat: 8}, spectrum: {factors: [1"// &
                      repeat(", 2", mod(number, 2))//"]}}")
    error = ringwalk_error()
    notices = noise%notices()
    if (index(error, "'"//repeat("q", 10*number)//"'") == 0) error stop 3
    if ((index(notices, "tail") > 0) .neqv. (mod(number, 2) == 0)) error stop 4
    do i = 1, 20000
      if (.not. is_just(ringwalk_error(), error)) error stop 5
      if (.not. is_just(noise%notices(), notices)) error stop 6
    end do
    call noise%destroy()
  end subroutine read_texts

  pure logical function is_just(text, padded)
    character(len=*), intent(in) :: text, padded
    is_just = len(text) == len_trim(padded) .and. text == padded
  end function is_just

end program threads
