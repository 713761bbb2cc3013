#include "ringwalk/kernels/distribution.hpp"

#include <hwy/contrib/math/math-inl.h>

#include <algorithm>

#include "ringwalk/kernels/vector.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

template <class Formula>
HWY_INLINE void each_pixel(std::span<double> pixels, const Formula& formula) {
  for (; pixels.size() >= width; pixels = pixels.subspan(width)) {
    hn::StoreU(formula(hn::LoadU(d, pixels.data())), d, pixels.data());
  }
  if (pixels.empty()) return;
  Lanes rest;
  std::ranges::copy(pixels, rest.data());
  hn::Store(formula(hn::Load(d, rest.data())), d, rest.data());
  std::copy_n(rest.data(), pixels.size(), pixels.data());
}

// The bounds give 0 and infinity; far beyond them, Highway's exponent would wrap around.
HWY_INLINE Real exponential(Real x) {
  return hn::Exp(d, hn::Clamp(x, hn::Set(d, -750), hn::Set(d, 710)));
}

void mean_kernel(std::span<double> pixels, double mean) {
  each_pixel(pixels, [=](Real t) HWY_ATTR { return hn::Add(t, hn::Set(d, mean)); });
}

void lognormal_kernel(std::span<double> pixels, double mean, double variance) {
  each_pixel(pixels, [=](Real t) HWY_ATTR {
    return hn::Mul(hn::Set(d, mean), exponential(hn::Sub(t, hn::Set(d, variance / 2))));
  });
}

void logistic_kernel(std::span<double> pixels, double mean) {
  each_pixel(pixels, [=](Real t) HWY_ATTR {
    return hn::Div(hn::Set(d, mean),
                   hn::MulAdd(exponential(hn::Neg(t)), hn::Set(d, 0.5), hn::Set(d, 0.5)));
  });
}

void clip_kernel(std::span<double> pixels, double low, double high) {
  each_pixel(pixels,
             [=](Real t) HWY_ATTR { return hn::Clamp(t, hn::Set(d, low), hn::Set(d, high)); });
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(mean_kernel);
HWY_EXPORT(lognormal_kernel);
HWY_EXPORT(logistic_kernel);
HWY_EXPORT(clip_kernel);

void add_mean(std::span<double> pixels, double mean) {
  HWY_DYNAMIC_DISPATCH(mean_kernel)(pixels, mean);
}

void make_lognormal(std::span<double> pixels, double mean, double variance) {
  HWY_DYNAMIC_DISPATCH(lognormal_kernel)(pixels, mean, variance);
}

void make_logistic(std::span<double> pixels, double mean) {
  HWY_DYNAMIC_DISPATCH(logistic_kernel)(pixels, mean);
}

void clip_to(std::span<double> pixels, double low, double high) {
  HWY_DYNAMIC_DISPATCH(clip_kernel)(pixels, low, high);
}

}  // namespace ringwalk
#endif
