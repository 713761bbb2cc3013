// Compares the generator's own covariance with the model's.
#pragma once

#include <string>
#include <vector>

#include "ringwalk/filter/filter.hpp"
#include "ringwalk/parallel/communicator.hpp"
#include "ringwalk/verify/probes.hpp"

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
  double variance;  ///< the model's; for order 1, that of the walked modes

  [[nodiscard]] const Comparison& worst() const;
  /// False if an error has no known cause, which points to a fault.
  [[nodiscard]] bool passed() const;
  /// Which setting would lower the largest error.
  [[nodiscard]] std::string advice(const Design& design) const;
};

/// Collective. The ranks' filters together hold every strip once.
ExactCheck check_exactly(const Design& design, const Tail& tail, const Filter& filter,
                         const Communicator& world);

}  // namespace ringwalk
