// From the values of a Gaussian field to those of a map: mean, distribution and clip.
#pragma once

#include <span>
#include <vector>

#include "ringwalk/ensemble.hpp"
#include "ringwalk/plan/design.hpp"

namespace ringwalk {

class ValueMap {
 public:
  /// Keeps a reference to the design.
  explicit ValueMap(const Design& design);

  /// In place. Of the frame, only the layer and the component count.
  void apply(Frame frame, std::span<double> values) const;

 private:
  const Design& design_;
  std::vector<double> variances_;  // of each layer, if lognormal
};

}  // namespace ringwalk
