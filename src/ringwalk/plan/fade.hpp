// How the modes below an lmin pass from a harmonic sum to the tail (docs/method.md, "Dropping the
// lowest degrees").
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace ringwalk {

/// It runs over an octave of x = l + ½, since a sharp cut would ring across the sphere.
struct Fade {
  /// For a sum up to this degree.
  explicit Fade(std::int64_t degree) : end(static_cast<double>(degree + 1)), start(end / 2) {}

  /// The share of C_l that the sum leaves to the tail.
  [[nodiscard]] double left(double x) const {
    return std::pow(std::sin(std::numbers::pi / 2 * std::clamp(x / start - 1, 0.0, 1.0)), 2);
  }

  double end;
  double start;
};

}  // namespace ringwalk
