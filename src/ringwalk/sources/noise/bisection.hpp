// A stationary AR(1) series of unit variance as a pure function of time (docs/method.md, "Time").
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

namespace ringwalk {

class Bisection {
 public:
  /// w(t) = pull · (w(t − reach) + w(t + reach)) + kick · ξ(t), with ξ a fresh normal.
  struct Rule {
    std::int64_t reach;  ///< 0 where w(t) is ξ(t) itself
    double pull;
    double kick;
  };

  /// Neighbouring steps have the correlation exp(−decay).
  explicit Bisection(double decay) : decay_(decay) {
    while (static_cast<double>(span_) * decay < 37) span_ *= 2;  // exp(−37) is below rounding
  }

  /// How many ancestors a step has at most.
  [[nodiscard]] int levels() const { return std::bit_width(static_cast<std::uint64_t>(span_)); }

  [[nodiscard]] Rule rule(std::int64_t t) const {
    if (t % span_ == 0) return {0, 0, 1};
    // With ρ = exp(−x), these are ρ/(1 + ρ²) and √((1 − ρ²)/(1 + ρ²)), free of cancellation.
    const std::int64_t reach = t & -t;
    const double x = static_cast<double>(reach) * decay_;
    return {reach, 0.5 / std::cosh(x), std::sqrt(std::tanh(x))};
  }

 private:
  double decay_;
  std::int64_t span_ = 1;  // S: steps this far apart are independent
};

}  // namespace ringwalk
