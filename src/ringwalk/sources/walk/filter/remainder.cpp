#include "ringwalk/sources/walk/filter/remainder.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <numbers>

namespace ringwalk {

using OctaveRule = boost::math::quadrature::gauss<double, 10>;  // it lists the positive nodes

Remainder::Remainder(const Mixture& mixture, std::int64_t degree)
    : mixture_(mixture), fade_(degree), from_start_(moments(fade_.start)) {}

double Remainder::power_left(double x) const { return fade_.left(x) * mixture_.power(x - 0.5); }

// Gauss's rule on each octave. In the end the integrand falls at least as 1/x².
Remainder::Moments Remainder::moments(double from) const {
  Moments sums{};
  for (double low = from;;) {
    const double half = ((low < fade_.end ? fade_.end : 2 * low) - low) / 2;
    const double before = sums[0];
    for (std::size_t i = 0; i < OctaveRule::weights().size(); ++i) {
      for (const double side : {-1.0, 1.0}) {
        const double x = low + half * (1 + side * OctaveRule::abscissa()[i]);
        double term = half * OctaveRule::weights()[i] * power_left(x);
        for (double& sum : sums) {
          sum += term;
          term *= (from / x) * (from / x);
        }
      }
    }
    if (sums[0] - before <= 1e-9 * sums[0]) return sums;
    low = std::max(low + 2 * half, fade_.end);
  }
}

double Remainder::variance(int m, double theta) const {
  using std::numbers::pi;
  const double sine = std::sin(theta);

  // Until it has swung to and fro some twenty times, λ² is (x/2π) J_m(xθ)² θ/sin θ (Hilb).
  const double settled = (2 * m + 60) / theta;
  const auto near_pole = [&](double x) {
    return power_left(x) * x / (2 * pi) * std::pow(jn(m, x * theta), 2) * theta / sine;
  };
  double sum = 0;
  double x = fade_.start;
  while (x < settled) {
    const double next = std::min({x < fade_.end ? fade_.end : 2 * x, x + 3 / theta, settled});
    sum += OctaveRule::integrate(near_pole, x, next);
    x = next;
  }

  // From there on its mean will do, 1/(2π² √(sin²θ − m²/x²)), expanded binomially.
  double factor = 1 / (2 * pi * pi * sine);
  for (int j = 0; const double moment : x == fade_.start ? from_start_ : moments(x)) {
    sum += factor * moment;
    ++j;
    factor *= (j - 0.5) / j * std::pow(m / (x * sine), 2);
  }
  return sum;
}

}  // namespace ringwalk
