// What verify checks of layers and components, beyond what it checks of any scalar field.
#pragma once

#include <optional>
#include <string>

#include "program/verify/sampled_check.hpp"
#include "ringwalk/plan/design.hpp"

namespace ringwalk {

struct FieldCheck {
  static constexpr double allowed_factor_error = 1e-9;
  static constexpr double allowed_spin_error = 1e-10;

  /// The largest in a correlation that the factors imply, between layers or between fields at an l.
  double factor_error = 0;
  /// Of real maps with a spin against a direct sum of their a_lm, over the standard deviation.
  std::optional<double> spin_error{};

  [[nodiscard]] std::string describe() const;
  [[nodiscard]] bool passed() const {
    return factor_error <= allowed_factor_error && spin_error.value_or(0) <= allowed_spin_error;
  }
};

/// Of a raw design. Every rank does all of it.
FieldCheck check_fields(const Design& design);

/// A scalar design on rings that stands in for one with layers or components. It has the same
/// walks, and for a band with several fields the spectrum of its strongest map. Amplitudes are left
/// out.
Design scalar_stand_in(const Design& design);

/// Collective. Tests sums and differences of two layers or components in the real maps of a raw
/// design on rings, at one step.
SampledCheck sample_fields(const Design& design, const Ensemble& ensemble, const Ranks& world,
                           const Sharing& sharing);

}  // namespace ringwalk
