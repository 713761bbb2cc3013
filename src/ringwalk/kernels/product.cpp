#include "ringwalk/kernels/product.hpp"

#include "ringwalk/kernels/quad_math.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

using Complex = std::complex<double>;

HWY_INLINE Four product_of(Four z, Four w) {
  return z * pick<0, 0, 2, 2>(w, w) +
         pick<1, 0, 3, 2>(z, z) * (pick<1, 1, 3, 3>(w, w) * Four{-1, 1, -1, 1});
}

void multiply_kernel(Complex* values, const Complex* factors, std::int64_t count) {
  for (std::int64_t i = 0; i + 1 < count; i += 2) {
    store_two(product_of(load_two(values + i), load_two(factors + i)), values + i);
  }
  if (count % 2 != 0) values[count - 1] *= factors[count - 1];
}

void copy_times_kernel(Complex* to, Complex factor, const Complex* from, std::int64_t count) {
  const Four w = four(factor.real(), factor.imag(), factor.real(), factor.imag());
  for (std::int64_t i = 0; i + 1 < count; i += 2)
    store_two(product_of(load_two(from + i), w), to + i);
  if (count % 2 != 0) to[count - 1] = factor * from[count - 1];
}

void add_rising_kernel(Complex* to, double sign, const Complex* from, std::int64_t count) {
  for (std::int64_t i = 0; i + 1 < count; i += 2) {
    store_two(load_two(to + i) + sign * load_two(from + i), to + i);
  }
  if (count % 2 != 0) to[count - 1] += sign * from[count - 1];
}

void add_falling_kernel(Complex* to, double sign, const Complex* from, std::int64_t count) {
  for (std::int64_t i = 0; i + 1 < count; i += 2) {
    const Four z = load_two(from - i - 1);
    store_two(load_two(to + i) + four(sign, -sign, sign, -sign) * pick<2, 3, 0, 1>(z, z), to + i);
  }
  if (count % 2 != 0) to[count - 1] += sign * std::conj(from[1 - count]);
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(multiply_kernel);
HWY_EXPORT(copy_times_kernel);
HWY_EXPORT(add_rising_kernel);
HWY_EXPORT(add_falling_kernel);

void multiply_by(std::complex<double>* values, const std::complex<double>* factors,
                 std::int64_t count) {
  HWY_DYNAMIC_DISPATCH(multiply_kernel)(values, factors, count);
}

void copy_times(std::complex<double>* to, std::complex<double> factor,
                const std::complex<double>* from, std::int64_t count) {
  HWY_DYNAMIC_DISPATCH(copy_times_kernel)(to, factor, from, count);
}

void add_rising(std::complex<double>* to, double sign, const std::complex<double>* from,
                std::int64_t count) {
  HWY_DYNAMIC_DISPATCH(add_rising_kernel)(to, sign, from, count);
}

void add_falling(std::complex<double>* to, double sign, const std::complex<double>* from,
                 std::int64_t count) {
  HWY_DYNAMIC_DISPATCH(add_falling_kernel)(to, sign, from, count);
}

}  // namespace ringwalk
#endif
