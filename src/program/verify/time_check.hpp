// Compares the correlation in time that the bisection's weights imply with exp(−t/τ).
#pragma once

#include <cstdint>
#include <vector>

#include "ringwalk/plan/design.hpp"

namespace ringwalk {

struct TimeCheck {
  static constexpr double allowed = 1e-12;

  struct Part {
    std::vector<int> terms;  ///< of the spectrum, from 1
    double timescale_hours;
    double error;  ///< the largest in a correlation
  };
  std::vector<Part> parts;

  [[nodiscard]] double largest_error() const;
  [[nodiscard]] bool passed() const { return largest_error() <= allowed; }
};

/// For a design with time, from this step and some after it, at lags up to many timescales.
TimeCheck check_time(const Design& design, std::int64_t first_step);

/// The lags, in steps, that are worth sampling: 1, and about the shortest and longest timescale.
/// None for a design without time.
std::vector<std::int64_t> sampled_lags(const Design& design);

}  // namespace ringwalk
