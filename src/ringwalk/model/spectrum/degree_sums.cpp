// Near a pole, cos θ has lost the digits that tell θ from 0, and the three-term recurrences amplify
// that by l². So both sums advance the differences between successive degrees (Reinsch's way), in
// y = 1 − |cos θ|, which is known to full precision.
#include "ringwalk/model/spectrum/degree_sums.hpp"

#include <cmath>

namespace ringwalk {
namespace {

double distance_from_pole(double theta) {
  const double half = theta <= std::numbers::pi / 2 ? std::sin(theta / 2) : std::cos(theta / 2);
  return 2 * half * half;
}

}  // namespace

double legendre_series(std::span<const double> cl, double angle) {
  const double y = distance_from_pole(angle);
  const bool far_side = angle > std::numbers::pi / 2;
  double value = 1;
  double difference = 0;
  double sum = 0;
  double lost =
      0;  // Kahan's compensation, as a steep spectrum's terms fall below the sum's last bit
  for (std::size_t i = 0; i < cl.size(); ++i) {
    const auto l = static_cast<double>(i);
    const double term = (2 * l + 1) * cl[i] * (far_side && i % 2 == 1 ? -value : value) - lost;
    const double next = sum + term;
    lost = (next - sum) - term;
    sum = next;
    difference = (l * difference - (2 * l + 1) * y * value) / (l + 1);
    value += difference;
  }
  return sum / (4 * std::numbers::pi);
}

double mode_series(std::span<const double> cl, int m, double theta) {
  // λ_lm² = (2l+1)/4π · value² · 4^exponent. The exponent is carried apart, as sin^m θ underflows.
  double value = 1;
  double difference = 0;
  int exponent = 0;
  const auto rescale = [&] {
    int shift = 0;
    std::frexp(std::abs(value) + std::abs(difference), &shift);
    value = std::ldexp(value, -shift);
    difference = std::ldexp(difference, -shift);
    exponent += shift;
  };
  for (int j = 1; j <= m; ++j) {
    value *= std::sin(theta) * std::sqrt((j - 0.5) / j);
    rescale();
  }

  const double y = distance_from_pole(theta);
  double sum = 0;
  for (std::size_t i = m; i < cl.size(); ++i) {
    const auto l = static_cast<double>(i);
    sum += std::ldexp((2 * l + 1) * cl[i] * value * value, 2 * exponent);
    // The growth of the Gegenbauer polynomial that is 1 on the pole, then that of its norm.
    const double growth = std::sqrt((l + 1 + m) / (l + 1 - m));
    difference = growth * ((l - m) * difference - (2 * l + 1) * y * value) / (l + 1 + m);
    value = growth * value + difference;
    rescale();
  }
  return sum / (4 * std::numbers::pi);
}

}  // namespace ringwalk
