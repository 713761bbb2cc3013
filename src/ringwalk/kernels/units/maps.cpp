// The kernels that run for every map, apart from the FFTs.
// Highway compiles them once for each instruction set, by including this file again.
#define HWY_TARGET_INCLUDE "ringwalk/kernels/units/maps.cpp"
#include <hwy/foreach_target.h>

#include "ringwalk/kernels/distribution.cpp"
#include "ringwalk/kernels/legendre_sum.cpp"
#include "ringwalk/kernels/legendre_terms.cpp"
#include "ringwalk/kernels/mixing.cpp"
#include "ringwalk/kernels/noise.cpp"
#include "ringwalk/kernels/points.cpp"
#include "ringwalk/kernels/recursion.cpp"
#include "ringwalk/kernels/stream.cpp"

#if HWY_ONCE
#include "ringwalk/kernels/target.cpp"
#endif
