// What a harmonic sum up to some degree leaves out of the lowest modes (docs/method.md, "Dropping
// the lowest degrees").
#pragma once

#include <array>
#include <cstdint>

#include "ringwalk/model/spectrum/mixture.hpp"
#include "ringwalk/plan/fade.hpp"

namespace ringwalk {

class Remainder {
 public:
  /// Keeps a reference to the mixture. The degree is far above any mode that is asked for.
  Remainder(const Mixture& mixture, std::int64_t degree);

  /// Σ C_l λ_lm(θ)² over what the sum leaves of each C_l, for θ up to π/2.
  [[nodiscard]] double variance(int m, double theta) const;

 private:
  [[nodiscard]] double power_left(double x) const;
  // ∫ power_left(x) (from/x)^2j dx over x > from, for j = 0, 1, ..., with x = l + ½.
  using Moments = std::array<double, 16>;
  [[nodiscard]] Moments moments(double from) const;

  const Mixture& mixture_;
  Fade fade_;
  Moments from_start_;
};

}  // namespace ringwalk
