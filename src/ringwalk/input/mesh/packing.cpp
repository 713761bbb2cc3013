#include "ringwalk/input/mesh/packing.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ringwalk/input/table/bytes.hpp"

namespace ringwalk::mesh {

Packing::Packing(const Variable& variable)
    : scale_(variable.number("scale_factor", 1)),
      offset_(variable.number("add_offset", 0)),
      fills_{9.9692099683868690e+36},  // the default fill of floats and doubles
      lowest_(variable.number("valid_min", -HUGE_VAL)),
      highest_(variable.number("valid_max", HUGE_VAL)) {
  const double patterns = std::ldexp(1, 8 * static_cast<int>(variable.item_bytes));
  const bool is_signed = variable.kind == NumberKind::signed_integer;
  if (is_signed && table::lower_case(variable.text("_Unsigned")) == "true") wrap_ = patterns;

  // Bytes have no default fill, and under _Unsigned it would lie amid the valid values.
  const bool integer = variable.kind != NumberKind::floating;
  if (integer && variable.item_bytes > 1 && wrap_ == 0 && variable.numeric("_FillValue").empty()) {
    fills_.push_back(is_signed ? 1 - patterns / 2 : patterns - 1);
  }
  for (const char* key : {"_FillValue", "missing_value"}) {
    for (const double fill : variable.numeric(key)) {
      fills_.push_back(widened(fill));
      // The attribute is often a double where the values are floats.
      if (!integer && std::abs(fill) < 1e38) fills_.push_back(static_cast<float>(fill));
    }
  }

  if (const std::vector<double> range = variable.numeric("valid_range"); range.size() == 2) {
    lowest_ = range[0];
    highest_ = range[1];
  }
  // The range should be of the stored type. Floats beside integers can only mean unpacked values.
  unpacked_range_ = integer && std::ranges::any_of(variable.floating_attributes, [](auto& key) {
                      return key.starts_with("valid_");
                    });
  if (!unpacked_range_) {
    lowest_ = widened(lowest_);
    highest_ = widened(highest_);
  }
  if (lowest_ > highest_) std::swap(lowest_, highest_);
}

bool Packing::is_fill(double stored) const {
  return std::ranges::any_of(fills_, [value = widened(stored)](double fill) {
    return value == fill || (std::isnan(value) && std::isnan(fill));
  });
}

bool Packing::is_valid(double stored) const {
  const double value = unpacked_range_ ? unpacked(stored) : widened(stored);
  // A value on the limit stays valid when either was rounded to a float.
  const double rounding = std::isfinite(value) ? 2e-7 * std::abs(value) : 0;
  return !(value < lowest_ - rounding || value > highest_ + rounding);
}

}  // namespace ringwalk::mesh
