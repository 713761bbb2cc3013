#include "ringwalk/kernels/mixing.hpp"

#include "ringwalk/kernels/vector.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

void chain_kernel(std::span<const ChainedRow> chain, ComplexLanes* values, std::size_t count) {
  constexpr std::size_t vectors = 4;
  auto* numbers = reinterpret_cast<double*>(values);
  const std::size_t length = count * 2 * lane_count;
  for (std::size_t i = 0; i < length; i += vectors * width) {
    std::array<Real, vectors> u;
    u.fill(hn::Zero(d));
    for (const ChainedRow link : chain) {
#pragma GCC unroll 4
      for (std::size_t v = 0; v < vectors; ++v) {
        double* w = numbers + link.row * length + i + v * width;
        u[v] = hn::MulAdd(hn::Set(d, link.carry), u[v], hn::Set(d, link.fresh) * hn::Load(d, w));
        hn::Store(hn::Set(d, link.amplitude) * u[v], d, w);
      }
    }
  }
}

void rows_kernel(std::span<const MixedRows> blocks, ComplexLanes* values, std::size_t count) {
  constexpr std::size_t vectors = width >= 8 ? 4 : 2;  // as many sums as there are registers for
  auto* numbers = reinterpret_cast<double*>(values);
  const std::size_t length = count * 2 * lane_count;
  for (std::size_t i = 0; i < length; i += vectors * width) {
    for (const MixedRows& block : blocks) {
      std::array<Real, MixedRows::size * vectors> sums;
#pragma GCC unroll 16
      for (Real& sum : sums) sum = hn::Zero(d);
      const double* source = numbers + block.first_source * length + i;
      for (std::size_t k = 0; k < block.sources; ++k, source += length) {
#pragma GCC unroll 16
        for (std::size_t s = 0; s < sums.size(); ++s) {
          sums[s] = hn::MulAdd(hn::Set(d, block.weights[s / vectors][k]),
                               hn::Load(d, source + s % vectors * width), sums[s]);
        }
      }
#pragma GCC unroll 16
      for (std::size_t s = 0; s < sums.size(); ++s)
        hn::Store(sums[s], d, numbers + block.rows[s / vectors] * length + i + s % vectors * width);
    }
  }
}

void products_kernel(double* to, double sign, const double* factors, const double* from,
                     std::int64_t count) {
  std::int64_t i = 0;
  for (; i + width <= count; i += width) {
    const Real product = hn::Set(d, sign) * hn::LoadU(d, factors + i) * hn::LoadU(d, from + i);
    hn::StoreU(hn::LoadU(d, to + i) + product, d, to + i);
  }
  for (; i < count; ++i) to[i] += sign * factors[i] * from[i];
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(chain_kernel);
HWY_EXPORT(rows_kernel);
HWY_EXPORT(products_kernel);

void mix_chain(std::span<const ChainedRow> chain, ComplexLanes* values, std::size_t count) {
  HWY_DYNAMIC_DISPATCH(chain_kernel)(chain, values, count);
}

void mix_rows(std::span<const MixedRows> blocks, ComplexLanes* values, std::size_t count) {
  HWY_DYNAMIC_DISPATCH(rows_kernel)(blocks, values, count);
}

void add_products(double* to, double sign, const double* factors, const double* from,
                  std::int64_t count) {
  HWY_DYNAMIC_DISPATCH(products_kernel)(to, sign, factors, from, count);
}

}  // namespace ringwalk
#endif
