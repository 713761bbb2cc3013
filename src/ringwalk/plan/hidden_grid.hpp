// The rings from which points are interpolated (docs/method.md, "Points").
#pragma once

#include <cstdint>
#include <numbers>

#include "ringwalk/grid.hpp"
#include "ringwalk/kernels/stencil.hpp"
#include "ringwalk/model/grid/sphere.hpp"

namespace ringwalk {

/// Evenly spaced rings of one length, from a ring on the pole to the other pole, or to the edge of
/// a cap. A stencil's *rows* continue them across a pole, turned by half a circle.
struct HiddenGrid {
  /// In units of the spacing: rings from the pole, and pixels along them.
  struct Position {
    double ring;
    double column;
  };

  [[nodiscard]] Grid grid() const;
  [[nodiscard]] double spacing() const { return std::numbers::pi / static_cast<double>(intervals); }
  [[nodiscard]] bool is_cap() const { return rings <= intervals; }
  /// Of a point in degrees.
  [[nodiscard]] Position position(double latitude, double longitude) const;

  /// The stencil of a point just beyond ring i has the rows from i on, and starts so many columns
  /// before the point's own.
  [[nodiscard]] int margin() const { return stencil.taps / 2 - 1; }
  [[nodiscard]] std::int64_t rows() const {
    return rings + margin() + (is_cap() ? 0 : margin() + 1);
  }
  [[nodiscard]] std::int64_t ring_of(std::int64_t row) const {
    return intervals - std::abs(intervals - std::abs(row - margin()));
  }
  [[nodiscard]] bool turned(std::int64_t row) const { return ring_of(row) != row - margin(); }

  std::int64_t intervals;  ///< from pole to pole
  std::int64_t rings;
  std::int64_t nlon;
  Stencil stencil;
  std::optional<LocalAxes> pole{};  ///< of a grid that is turned to another one
};

/// The least length from `least` on whose FFT is quick.
std::int64_t quick_ring_length(double least);

}  // namespace ringwalk
