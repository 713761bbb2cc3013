// The kernels of the ring FFTs, whose products and sums the compiler may fuse.
// Highway compiles them once for each instruction set, by including this file again.
#define HWY_TARGET_INCLUDE "ringwalk/kernels/units/fft.cpp"
#include <hwy/foreach_target.h>

#include "ringwalk/kernels/pixel_pairs.cpp"
#include "ringwalk/kernels/product.cpp"
#include "ringwalk/kernels/quad_fft.cpp"
