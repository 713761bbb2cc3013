#include "ringwalk/model/spectrum/components.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ringwalk {

std::vector<std::string> Components::names() const {
  if (kind == Kind::polarised) return {"T", "Q", "U"};
  if (kind == Kind::winds) return {"u", "v"};
  return {};
}

Components::Rule Components::rule(std::int64_t component) const {
  constexpr std::complex<double> i(0, 1);
  if (kind == Kind::winds) {
    constexpr std::int64_t psi = 0;
    constexpr std::int64_t chi = 1;
    return component == 0 ? Rule{1, {chi, -i}, {psi, -1}} : Rule{1, {psi, -i}, {chi, 1}};
  }
  if (component == 0) return {0, {0, 1}, {0, 0}};
  constexpr std::int64_t e = 1;
  constexpr std::int64_t b = 2;
  const double sign = convention == Convention::iau ? -1 : 1;
  return component == 1 ? Rule{2, {e, -1}, {b, i}} : Rule{2, {b, -sign}, {e, -sign * i}};
}

int Components::highest_spin() const { return kind == Kind::scalar ? 0 : rule(1).spin; }

double Components::gain(double l) const {
  return kind == Kind::winds ? std::sqrt(l * (l + 1)) / radius : 1;
}

// As in degree_sums.cpp, it advances the differences of the polynomial that is 1 on the pole.
// `growth` is the ratio of its norm, and of √(2l+1).
SpinHarmonics::Wigner::Wigner(std::int64_t m, std::int64_t order, std::int64_t lmax)
    : alpha(std::abs(m - order)),
      beta(std::abs(m + order)),
      sign(m > order && alpha % 2 == 1 ? -1 : 1) {
  const auto a = static_cast<double>(alpha);
  const auto b = static_cast<double>(beta);
  long double log2_square = std::log2((a + b + 1) / (4 * std::numbers::pi));
  for (std::int64_t j = 1; j <= alpha; ++j)
    log2_square += std::log2(1 + b / static_cast<double>(j));
  log2_norm = static_cast<double>(log2_square / 2);

  for (std::int64_t l = (alpha + beta) / 2; l <= lmax; ++l) {
    const auto n = static_cast<double>(degrees.size());
    const double s = 2 * n + a + b;
    const double up = 2 * (n + a + 1) * (n + a + b + 1) / ((s + 1) * (s + 2));
    const double down = n == 0 ? 0 : 2 * n * (n + b) / (s * (s + 1));
    const double growth =
        std::sqrt((n + a + b + 1) * (n + a + 1) * (s + 3) / ((n + 1) * (n + b + 1) * (s + 1)));
    degrees.push_back({growth, growth * down / up, growth / up});
  }
}

void SpinHarmonics::Wigner::evaluate(double theta, std::vector<double>& values) const {
  std::ranges::fill(values, 0);
  const double half_sine = std::sin(theta / 2);
  if (alpha > 0 && half_sine == 0) return;
  const double y = 2 * half_sine * half_sine;
  const double exponent = log2_norm + static_cast<double>(beta) * std::log2(std::cos(theta / 2)) +
                          (alpha > 0 ? static_cast<double>(alpha) * std::log2(half_sine) : 0);

  // The first values may underflow, and so are scaled up by powers of 2^512 until they have grown.
  double scale = std::max(std::floor(-exponent / 512), 0.0);
  double value = sign * std::exp2(exponent + 512 * scale);
  double difference = 0;
  for (std::int64_t l = (alpha + beta) / 2; const auto& [growth, memory, pull] : degrees) {
    if (scale > 0 && std::abs(value) > 1) {
      value *= 0x1p-512;
      difference *= 0x1p-512;
      --scale;
    }
    values[l++] = scale > 0 ? 0 : value;
    difference = memory * difference - pull * y * value;
    value = growth * value + difference;
  }
}

SpinHarmonics::SpinHarmonics(int spin, std::int64_t m, std::int64_t lmax)
    : even(lmax + 1), odd(lmax + 1), m_(m), plus_(m, spin, lmax), minus_(m, -spin, lmax) {}

void SpinHarmonics::evaluate(double theta) {
  const bool south = theta > std::numbers::pi / 2;
  if (south) theta = std::numbers::pi - theta;
  plus_.evaluate(theta, even);
  minus_.evaluate(theta, odd);
  for (std::int64_t l = m_; l < std::ssize(even); ++l) {
    const double half = south && (l + m_) % 2 == 1 ? -0.5 : 0.5;
    const double plus = even[l];
    even[l] = half * (plus + odd[l]);
    odd[l] = (south ? -half : half) * (plus - odd[l]);
  }
}

}  // namespace ringwalk
