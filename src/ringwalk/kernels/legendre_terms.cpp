#include "ringwalk/kernels/legendre_terms.hpp"

#include <algorithm>

#include "ringwalk/kernels/vector.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

// With ε_l² = (l² − m²)/(4l² − 1), cos θ λ_l = ε_(l+1) λ_(l+1) + ε_l λ_(l−1). Applied twice, this
// links every second degree through E_k = ε_(l+1) ε_(l+2) and D_k = ε_l² + ε_(l+1)², at
// l = m + 2k + 1. α is chosen to make the factor of u_(k−1) one (Ishioka, 2018).
void recurrence_kernel(std::int64_t mode, double alpha_0, const LegendreTerms& shared) {
  const LegendreTerms r = shared;
  const Real one = hn::Set(d, 1);
  const Real m = hn::Set(d, static_cast<double>(mode));
  const auto epsilon_squared = [&](Real l) HWY_ATTR {
    return (l - m) * (l + m) / hn::MulSub(l + l, l + l, one);
  };
  const std::int64_t end = (r.terms + lane_count - 1) / lane_count * lane_count;
  for (std::int64_t k = 0; k < end + lane_count; k += width) {
    const Real l =
        hn::MulAdd(hn::Set(d, 2), hn::Iota(d, 0) + hn::Set(d, static_cast<double>(k)), m + one);
    const Real lower = epsilon_squared(l);
    const Real upper = epsilon_squared(l + one);
    hn::StoreU(hn::Sqrt(lower), d, r.same + k);
    hn::StoreU(hn::Sqrt(upper), d, r.next + k);
    hn::StoreU(lower + upper, d, r.b_equator + k);
  }
  const auto link = [&](std::int64_t k) HWY_ATTR {
    return hn::LoadU(d, r.next + k) * hn::LoadU(d, r.same + k + 1);
  };
  for (std::int64_t k = 0; k < end; k += width) hn::StoreU(link(k) / link(k + 1), d, r.a + k);
  double even = r.alpha[0] = alpha_0;
  double odd = r.alpha[1] = alpha_0;
  for (std::int64_t k = 0; k < end; k += 2) {
    r.alpha[k + 2] = even *= r.a[k];
    r.alpha[k + 3] = odd *= r.a[k + 1];
  }
  for (std::int64_t k = 0; k < end; k += width) {
    const Real alpha = hn::LoadU(d, r.alpha + k);
    const Real a = alpha / (link(k) * hn::LoadU(d, r.alpha + k + 1));
    const Real centre = hn::LoadU(d, r.b_equator + k);
    hn::StoreU(a, d, r.a + k);
    hn::StoreU(hn::Neg(a * centre), d, r.b_equator + k);
    hn::StoreU(hn::NegMulAdd(a, centre, a), d, r.b_polar + k);
    hn::StoreU(alpha * hn::LoadU(d, r.same + k), d, r.same + k);
    hn::StoreU(alpha * hn::LoadU(d, r.next + k), d, r.next + k);
  }
}

void harmonics_kernel(const ComplexLanes* noise, std::array<const double*, 2> deviations,
                      std::int64_t runs, Harmonics harmonics) {
  for (std::int64_t k = 0; k < runs * lane_count; k += lane_count) {
    for (int parity = 0; parity < 2; ++parity, ++noise) {
      double* re = harmonics.values + 2 * parity * harmonics.stride + k;
      double* im = re + harmonics.stride;
      for (int lane = 0; lane < lane_count; lane += width) {
        const Real deviation = hn::LoadU(d, deviations[parity] + k + lane);
        for (const auto& [w, a] : {std::pair(noise->re.data(), re), {noise->im.data(), im}}) {
          const Real before = hn::LoadU(d, a + lane);
          hn::StoreU(hn::MulAdd(deviation, hn::Load(d, w + lane), before), d, a + lane);
        }
      }
    }
  }
}

void weights_kernel(const LegendreTerms& shared, Harmonics harmonics, double* weights) {
  const LegendreTerms r = shared;
  for (std::int64_t k = 0; k < r.terms; k += width) {
    const auto a = [&](int part, int ahead) HWY_ATTR {
      return hn::LoadU(d, harmonics.values + part * harmonics.stride + k + ahead);
    };
    const Real same = hn::LoadU(d, r.same + k);
    const Real next = hn::LoadU(d, r.next + k);
    const Real alpha = hn::LoadU(d, r.alpha + k);
    hn::StoreInterleaved4(hn::MulAdd(same, a(0, 0), next * a(0, 1)),
                          hn::MulAdd(same, a(1, 0), next * a(1, 1)), alpha * a(2, 0),
                          alpha * a(3, 0), d, weights + 4 * k);
  }
  std::fill_n(weights + 4 * r.terms, 4, 0);  // the sums take terms in pairs
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(recurrence_kernel);
HWY_EXPORT(harmonics_kernel);
HWY_EXPORT(weights_kernel);

void legendre_recurrence(std::int64_t m, double alpha_0, const LegendreTerms& recurrence) {
  HWY_DYNAMIC_DISPATCH(recurrence_kernel)(m, alpha_0, recurrence);
}

void draw_harmonics(const ComplexLanes* noise, std::array<const double*, 2> deviations,
                    std::int64_t runs, Harmonics harmonics) {
  HWY_DYNAMIC_DISPATCH(harmonics_kernel)(noise, deviations, runs, harmonics);
}

void legendre_weights(const LegendreTerms& recurrence, Harmonics harmonics, double* weights) {
  HWY_DYNAMIC_DISPATCH(weights_kernel)(recurrence, harmonics, weights);
}

}  // namespace ringwalk
#endif
