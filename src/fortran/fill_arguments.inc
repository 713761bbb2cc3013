! The arguments that every fill shares.
class(ringwalk_generator), intent(in) :: self
class(*), intent(in) :: sample
class(*), intent(in), optional :: step
integer, intent(out), optional :: stat
