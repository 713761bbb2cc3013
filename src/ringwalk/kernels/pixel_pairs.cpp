#include "ringwalk/kernels/pixel_pairs.hpp"

// Highway compiles what follows once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ringwalk/kernels/pixel_pairs.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

// Two complex numbers, in the compiler's own vector: Highway's portable one holds only a double.
using Two = double __attribute__((vector_size(32), aligned(8), may_alias));
using One = double __attribute__((vector_size(16), aligned(8), may_alias));

void pixel_pair_kernel(std::int64_t n, const std::complex<double>* bins,
                       const std::complex<double>* roots, const std::int32_t* places,
                       std::complex<double>* to) {
  constexpr Two conjugate{1, -1, 1, -1};
  const auto z = [=](std::int64_t k) { return reinterpret_cast<One*>(to + places[k]); };
  for (std::int64_t k = 0; k <= n / 2; k += 2) {
    const Two low = *reinterpret_cast<const Two*>(bins + k);
    const Two high = *reinterpret_cast<const Two*>(bins + n - k - 1);
    const Two w = *reinterpret_cast<const Two*>(roots + k);
    const Two mirror = Two{high[2], high[3], high[0], high[1]} * conjugate;
    const Two even = low + mirror;
    const Two odd = low - mirror;
    const Two turned =  // −i w odd
        Two{w[1], w[1], w[3], w[3]} * odd +
        Two{w[0], w[0], w[2], w[2]} * Two{odd[1], odd[0], odd[3], odd[2]} * conjugate;
    const Two rising = even - turned;
    const Two falling = (even + turned) * conjugate;
    *z(k) = One{rising[0], rising[1]};
    *z(k + 1) = One{rising[2], rising[3]};
    *z(n - k) = One{falling[0], falling[1]};
    *z(n - k - 1) = One{falling[2], falling[3]};
  }
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(pixel_pair_kernel);

void pixel_pair_spectrum(std::int64_t n, const std::complex<double>* bins,
                         const std::complex<double>* roots, const std::int32_t* places,
                         std::complex<double>* to) {
  HWY_DYNAMIC_DISPATCH(pixel_pair_kernel)(n, bins, roots, places, to);
}

}  // namespace ringwalk
#endif
