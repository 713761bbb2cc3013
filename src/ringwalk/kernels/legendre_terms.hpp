// What the harmonic sum of one mode needs, whatever the rings: its recurrence and its weights
// (docs/method.md, "The harmonic sum").
#pragma once

#include <array>
#include <cstdint>

#include "ringwalk/kernels/noise.hpp"

namespace ringwalk {

/// For one m: λ_(m+2k+1) = α_k u_k cos θ, where u_0 = sin^m θ and
/// u_(k+1) = (a_k z + b_k) u_k − u_(k−1). Each array has room for the terms, rounded up to a
/// multiple of lane_count, and for 2 lane_count more.
struct LegendreTerms {
  std::int64_t terms;
  double* a;
  double* b_equator;
  double* b_polar;
  double* alpha;
  double* same;  ///< α_k ε_(m+2k+1): what λ_(m+2k) has of u_k
  double* next;  ///< α_k ε_(m+2k+2): what λ_(m+2k+2) has of u_k
};

/// Fills the arrays. `alpha_0` is λ_(m+1),m / (cos θ sin^m θ).
void legendre_recurrence(std::int64_t m, double alpha_0, const LegendreTerms& recurrence);

/// One map's a_lm for l = m + 2k and for l = m + 2k + 1, as four arrays over k, `stride` apart:
/// the real and the imaginary part of each.
struct Harmonics {
  double* values;
  std::int64_t stride;
};

/// Adds deviation · w to a_lm, for `runs` runs of lane_count terms. `noise` is
/// (run, parity), and `deviations` has an array over k for each parity.
void draw_harmonics(const ComplexLanes* noise, std::array<const double*, 2> deviations,
                    std::int64_t runs, Harmonics harmonics);

/// The weights of u_k, as (term, 4): those of the even sum, real and imaginary, then of the odd.
/// The harmonics must be zero for one term past the last.
void legendre_weights(const LegendreTerms& recurrence, Harmonics harmonics, double* weights);

}  // namespace ringwalk
