#include "ringwalk/kernels/product.hpp"

// Highway compiles what follows once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ringwalk/kernels/product.cpp"
#include <hwy/foreach_target.h>

#include "ringwalk/kernels/vector.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

void product_kernel(double* values, const double* factors, std::int64_t size) {
#if HWY_TARGET == HWY_SCALAR
  for (std::int64_t i = 0; i < size; i += 2) {
    const double re = values[i] * factors[i] - values[i + 1] * factors[i + 1];
    values[i + 1] = values[i + 1] * factors[i] + values[i] * factors[i + 1];
    values[i] = re;
  }
#else
  const Real sign = hn::OddEven(hn::Zero(d), hn::SignBit(d));
  for (std::int64_t i = 0; i < size; i += width) {
    const Real z = hn::LoadU(d, values + i);
    const Real w = hn::LoadU(d, factors + i);
    const Real cross = hn::Xor(hn::Reverse2(d, z) * hn::DupOdd(w), sign);
    hn::StoreU(hn::MulAdd(z, hn::DupEven(w), cross), d, values + i);
  }
#endif
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(product_kernel);

void multiply_by(std::complex<double>* values, const std::complex<double>* factors,
                 std::int64_t count) {
  HWY_DYNAMIC_DISPATCH(product_kernel)
  (reinterpret_cast<double*>(values), reinterpret_cast<const double*>(factors), 2 * count);
}

}  // namespace ringwalk
#endif
