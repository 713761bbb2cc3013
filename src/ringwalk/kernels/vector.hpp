// The vector type of the kernels.
// Its guard is Highway's kind, which opens once for each instruction set.
#if defined(RINGWALK_VECTOR_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RINGWALK_VECTOR_HPP
#undef RINGWALK_VECTOR_HPP
#else
#define RINGWALK_VECTOR_HPP
#endif

#include <hwy/highway.h>

#include <array>
#include <complex>

#include "ringwalk/kernels/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<double, lane_count> d;
constexpr int width = static_cast<int>(hn::MaxLanes(d));
using Real = hn::Vec<decltype(d)>;

/// Real and imaginary parts in turn, as complex numbers lie in memory.
HWY_INLINE std::array<Real, 2> interleaved(Real re, Real im) {
#if HWY_TARGET == HWY_AVX3  // where Highway takes six shuffles
  const __m512i lower = _mm512_set_epi64(11, 3, 10, 2, 9, 1, 8, 0);
  return {Real{_mm512_permutex2var_pd(re.raw, lower, im.raw)},
          Real{_mm512_permutex2var_pd(re.raw, lower + 4, im.raw)}};
#else
  std::array<double, std::size_t{2} * width> both;
  hn::StoreInterleaved2(re, im, d, both.data());
  return {hn::LoadU(d, both.data()), hn::LoadU(d, both.data() + width)};
#endif
}

HWY_INLINE void store_complex(Real re, Real im, std::complex<double>* to) {
  const auto [lower, upper] = interleaved(re, im);
  hn::StoreU(lower, d, reinterpret_cast<double*>(to));
  hn::StoreU(upper, d, reinterpret_cast<double*>(to) + width);
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
