// What a stored number stands for, by the attribute conventions of netCDF.
#pragma once

#include <vector>

#include "ringwalk/input/mesh/dataset.hpp"

namespace ringwalk::mesh {

class Packing {
 public:
  explicit Packing(const Variable& variable);

  /// Whether it is the fill value or the missing value.
  [[nodiscard]] bool is_fill(double stored) const;
  /// False outside valid_range, valid_min or valid_max.
  [[nodiscard]] bool is_valid(double stored) const;
  [[nodiscard]] double unpacked(double stored) const { return widened(stored) * scale_ + offset_; }

 private:
  [[nodiscard]] double widened(double stored) const { return stored < 0 ? stored + wrap_ : stored; }

  double scale_, offset_;
  double wrap_ = 0;  // what _Unsigned adds to a negative number
  std::vector<double> fills_;
  double lowest_, highest_;
  bool unpacked_range_;
};

}  // namespace ringwalk::mesh
