// Compares real maps that have a spin with a direct sum of their a_lm.
#pragma once

#include <cstdint>

#include "program/verify/exact_check.hpp"

namespace ringwalk {

struct SpinCheck {
  double error;  ///< the largest at a few pixels, over the standard deviation
  double allowed;

  [[nodiscard]] bool passed() const { return error <= allowed; }
};

/// Collective. The design is a gaussian_stand_in() with components. On points, it takes some of
/// those that `exact` has examined.
SpinCheck check_spin(const Design& design, std::uint64_t seed, const ExactCheck& exact,
                     const Ranks& world);

}  // namespace ringwalk
