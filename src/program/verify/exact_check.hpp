// Compares the generator's own covariance, computed from its coefficients, with the model's.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "program/verify/implied.hpp"
#include "ringwalk/plan/design.hpp"

namespace ringwalk {

struct Comparison {
  std::string_view region;
  TwoPixels pixels;
  double angle;    ///< radians
  double model;    ///< from the closed forms
  double implied;  ///< from the generator's coefficients
  double error;    ///< relative to the variance
  double allowed;  ///< the most that the method's known approximations can account for
};

/// The neighbours whose mean squared difference is furthest from the model's.
struct RoughestPair {
  TwoPixels pixels;
  double angle;
  double error;  ///< relative to the model's
  std::string description;
  bool fails;
};

struct ExactCheck {
  /// As an rms, so that no point of a large mesh is off by 1e-7.
  static constexpr double allowed_interpolation_error = 2e-8;

  double variance;  ///< the model's; for order 1, that of the walked modes
  std::vector<Comparison> pairs{};
  std::vector<TwoPixels> probes{};   ///< those of the pairs, and then any others worth sampling
  std::vector<PartMoments> parts{};  ///< of the probes
  std::optional<RoughestPair> roughness{};
  /// At points: the largest rms error of the parts with a band limit, over the standard deviation.
  std::optional<double> interpolation_error{};
  std::string advice{};  ///< which setting would lower the largest error, or cure the roughness

  [[nodiscard]] const Comparison& worst() const {
    return *std::ranges::max_element(pairs, {}, &Comparison::error);
  }
  [[nodiscard]] double largest_error() const {
    return std::max(worst().error, interpolation_error.value_or(0));
  }
  /// False if an error has no known cause, which points to a fault.
  [[nodiscard]] bool explained() const {
    return interpolation_error.value_or(0) <= allowed_interpolation_error &&
           std::ranges::all_of(pairs, [](const Comparison& c) { return c.error <= c.allowed; });
  }
  [[nodiscard]] bool passed() const { return explained() && !(roughness && roughness->fails); }
};

/// Collective. A field with layers or components is checked by its scalar_stand_in().
ExactCheck check_exactly(const Design& design, const Ranks& world);

/// What that does for a scalar on rings, and for any field at points.
ExactCheck check_rings(const RingPlan& plan, const Implied& implied, const Ranks& world);

ExactCheck check_mesh(const Design& design, const Ranks& world);

}  // namespace ringwalk
