// The loop that dominates set-up: the transfer matrix of Y′ = (H + D cot θ) Y over one sub-step.
#pragma once

#include <span>

#include "ringwalk/kernels/lanes.hpp"

namespace ringwalk {

/// State x_q is in units of rate^q, and its costate in units of rate^(2M−1−q).
struct SubStep {
  double from;  ///< θ
  double to;    ///< at most 1.25 from, and at most a few 1/rate further
  double rate;  ///< a bound on how fast any solution grows with θ
};

/// `m` is sorted, either way. `w` holds d_q / rate^(2M−2q) for q < M; `transfer` receives 2M×2M
/// entries, by rows.
void transfer_matrix(const SubStep& step, const Lanes& m, std::span<const Lanes> w,
                     Lanes* transfer);

}  // namespace ringwalk
