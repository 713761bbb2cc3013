#include "ringwalk/kernels/aliases.hpp"

#include <algorithm>

#include "ringwalk/kernels/vector.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

// Adds F(m) to `sum`, by Clenshaw's recurrence at u, which is √m mapped to [−1, 1].
HWY_INLINE void add_series(const Lanes& series, const Lanes& u, Lanes& sum) {
  constexpr int together = std::min(lane_count / width, 4);
  for (int lane = 0; lane < lane_count; lane += together * width) {
    std::array<std::array<Real, 3>, together> chains;  // 2u, b_(n+1) and b_(n+2)
    for (int v = 0; v < together; ++v) {
      const Real x = hn::Load(d, u.data() + lane + v * width);
      chains[v] = {x + x, hn::Zero(d), hn::Zero(d)};
    }
#pragma GCC unroll 16
    for (int n = lane_count - 1; n > 0; --n) {
#pragma GCC unroll 4
      for (auto& c : chains) c = {c[0], c[0] * c[1] + (hn::Set(d, series[n]) - c[2]), c[1]};
    }
    for (int v = 0; v < together; ++v) {
      const int i = lane + v * width;
      const Real root =
          hn::Load(d, u.data() + i) * chains[v][1] + (hn::Set(d, series[0]) - chains[v][2]);
      hn::Store(hn::Load(d, sum.data() + i) + (root * root) * (root * root), d, sum.data() + i);
    }
  }
}

void alias_kernel(const FirstAliases& modes, const Lanes& series, const Lanes& bin, Lanes& sum) {
  const double last = modes.first + modes.size - 1;
  const Real size = hn::Set(d, modes.size);
  const Real wraps = hn::Set(d, modes.size * std::floor(last / modes.size));
  const Real middle = hn::Set(d, (modes.low() + modes.high()) / 2);
  const Real scale = hn::Set(d, 2 / (modes.high() - modes.low()));
  std::array<Lanes, 2> u;
  for (int i = 0; i < 2 * lane_count; i += width) {
    const Real b = hn::Load(d, bin.data() + i % lane_count);
    const Real alias = i < lane_count ? wraps + b : wraps - b;
    const Real m = alias - hn::IfThenElseZero(hn::Gt(alias, hn::Set(d, last + 0.5)), size) +
                   hn::IfThenElseZero(hn::Lt(alias, hn::Set(d, modes.first - 0.5)), size);
    hn::Store((hn::Sqrt(m) - middle) * scale, d, u[i / lane_count].data() + i % lane_count);
  }
  for (const Lanes& side : u) add_series(series, side, sum);
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(alias_kernel);

Lanes alias_variance(const FirstAliases& modes, const Lanes& series, const Lanes& bin) {
  Lanes sum;
  HWY_DYNAMIC_DISPATCH(alias_kernel)(modes, series, bin, sum);
  return sum;
}

}  // namespace ringwalk
#endif
