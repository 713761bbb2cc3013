// Compares the generator's own covariance with the model's.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "program/verify/implied.hpp"
#include "ringwalk/plan/roughness.hpp"

namespace ringwalk {

struct Comparison {
  PixelPair pair;
  double angle;    ///< radians
  double model;    ///< from the closed forms
  double implied;  ///< from the generator's coefficients
  double error;    ///< relative to the variance
  double allowed;  ///< the most that the tail, or its absence, and a Matérn fit can account for
};

struct ExactCheck {
  std::vector<Comparison> pairs;
  std::vector<PartMoments> parts;  ///< of these pairs
  double variance;                 ///< the model's; for order 1, that of the walked modes
  /// The worst of the neighbouring rings; none for a single ring, or for order 1.
  std::optional<Roughness> roughness{};

  [[nodiscard]] const Comparison& worst() const;
  /// False if an error has no known cause, which points to a fault.
  [[nodiscard]] bool explained() const;
  /// Whether the tail is on, and yet the roughness is clearly more than is allowed.
  [[nodiscard]] bool too_rough(const Design& design) const;
  /// Errors must be explained, and a list of latitudes must not be too rough. On a regular grid
  /// that takes a low m_max, which like a missing tail is the user's choice.
  [[nodiscard]] bool passed(const Design& design) const;
  /// Which setting would lower the largest error, or cure the roughness.
  [[nodiscard]] std::string advice(const Design& design) const;
};

/// Collective.
ExactCheck check_exactly(const Design& design, const Implied& implied, const Ranks& world);

}  // namespace ringwalk
