// The kernels of the filter's set-up.
// Highway compiles them once for each instruction set, by including this file again.
#define HWY_TARGET_INCLUDE "ringwalk/kernels/units/setup.cpp"
#include <hwy/foreach_target.h>

#include "ringwalk/kernels/aliases.cpp"
#include "ringwalk/kernels/kalman.cpp"
#include "ringwalk/kernels/riccati.cpp"
#include "ringwalk/kernels/transfer.cpp"
