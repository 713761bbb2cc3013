// From the values of a Gaussian field to those of a map: mean, distribution and clip.
#pragma once

#include <span>
#include <vector>

#include "ringwalk/ensemble.hpp"
#include "ringwalk/model/field.hpp"

namespace ringwalk {

class ValueMap {
 public:
  /// Keeps a reference to the field.
  explicit ValueMap(const Field& field);

  /// In place. Of the frame, only the layer and the component count.
  void apply(Frame frame, std::span<double> values) const;

 private:
  const Field& field_;
  std::vector<double> variances_;  // of each layer that is lognormal
};

}  // namespace ringwalk
