#include "ringwalk/model/spectrum/term.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ringwalk/error.hpp"
#include "ringwalk/model/spectrum/closed_form.hpp"
#include "ringwalk/model/spectrum/degree_sums.hpp"

namespace ringwalk {
namespace {

std::vector<double> at_each(std::span<const double> angles, auto&& function) {
  std::vector<double> values(angles.size());
  std::ranges::transform(angles, values.begin(), function);
  return values;
}

// On the pole, a component of spin s has only the mode m = s, where F and H are equal.
std::vector<double> spin_covariance(const SpectrumTerm& term, Components::Rule a,
                                    Components::Rule b, std::span<const double> angles) {
  const std::int64_t lmax = *term.lmax();
  std::vector<double> even;
  std::vector<double> odd;
  for (std::int64_t degree = 0; degree <= lmax; ++degree) {
    const auto l = static_cast<double>(degree);
    const auto with = [&](Components::Share there) {
      double sum = 0;
      for (const auto& [field, unit] : {a.even, a.odd})
        sum += (std::conj(unit) * there.unit).real() * term.field_power(field, there.field, l);
      return sum * std::pow(term.components.gain(l), 2) *
             std::sqrt((2 * l + 1) / (4 * std::numbers::pi));
    };
    even.push_back(degree < a.spin ? 0 : with(b.even));
    odd.push_back(degree < a.spin ? 0 : with(b.odd));
  }
  SpinHarmonics harmonics(b.spin, a.spin, lmax);
  return at_each(angles, [&](double angle) {
    harmonics.evaluate(angle);
    double sum = 0;
    for (std::int64_t l = lmax; l >= 0; --l)
      sum += even[l] * harmonics.even[l] + odd[l] * harmonics.odd[l];
    return sum;
  });
}

std::vector<double> up_to(std::int64_t lmax, auto&& power) {
  std::vector<double> values(lmax + 1);
  for (std::int64_t l = 0; l <= lmax; ++l) values[l] = power(static_cast<double>(l));
  return values;
}

}  // namespace

std::optional<std::int64_t> SpectrumTerm::lmax() const {
  const auto* first = std::get_if<Band>(&shape);
  if (first == nullptr) return std::nullopt;
  std::int64_t size = std::ssize(*first->power);
  for (const Band& band : later_fields) size = std::max(size, std::ssize(*band.power));
  return size - 1;
}

double SpectrumTerm::field_power(std::int64_t a, std::int64_t b, double l) const {
  if (!pairs) return a == field && b == field ? power(l) : 0;
  if (pairs->of(a, b).empty() || !(l > -0.5 && l < 1e9)) return 0;
  const std::int64_t degree = std::llround(l);
  const auto own = [&](std::int64_t i) {
    const std::vector<double>& cl = *(i == 0 ? std::get<Band>(shape) : later_fields[i - 1]).power;
    return degree < std::ssize(cl) ? cl[degree] : 0;
  };
  return a == b ? own(a) : pairs->correlation(a, b, degree) * std::sqrt(own(a)) * std::sqrt(own(b));
}

Components::Rule SpectrumTerm::rule_of(std::int64_t map) const {
  const std::int64_t first = across_layers() ? map - map % layer_stride() : 0;
  Components::Rule rule = components.rule(map - first);
  rule.even.field += first;
  rule.odd.field += first;
  return rule;
}

double SpectrumTerm::map_power(std::int64_t map, double l) const {
  if (components.kind == Components::Kind::scalar) return field_power(map, map, l);
  const auto [spin, even, odd] = rule_of(map);
  return std::pow(components.gain(l), 2) / 2 *
         (field_power(even.field, even.field, l) + field_power(odd.field, odd.field, l));
}

double SpectrumTerm::map_variance(std::int64_t map) const {
  if (map == 0 && components.kind != Components::Kind::winds) return variance;
  return legendre_series(up_to(*lmax(), [&](double l) { return map_power(map, l); }), 0);
}

std::vector<double> SpectrumTerm::map_covariance(std::int64_t a, std::int64_t b,
                                                 std::span<const double> angles) const {
  if (a == 0 && b == 0 && components.kind != Components::Kind::winds) return covariance(angles);
  if (components.kind != Components::Kind::scalar)
    return spin_covariance(*this, rule_of(a), rule_of(b), angles);
  const std::vector<double> cl = up_to(*lmax(), [&](double l) { return field_power(a, b, l); });
  return at_each(angles, [&](double angle) { return legendre_series(cl, angle); });
}

double SpectrumTerm::power(double l) const {
  if (const auto* band = std::get_if<Band>(&shape)) {
    const double degree = std::round(l);
    const bool inside = degree >= 0 && degree < static_cast<double>(band->power->size());
    return inside ? weight * (*band->power)[static_cast<std::size_t>(degree)] : 0;
  }
  if (lmin > 0 && l < static_cast<double>(lmin)) return 0;
  const auto* p = std::get_if<Polynomial>(&shape);
  return weight * (p != nullptr ? 1 / (*p)(l * (l + 1)) : std::get<Matern>(shape).power(l));
}

std::vector<double> SpectrumTerm::covariance(std::span<const double> angles) const {
  const auto weighted = [&](auto&& unweighted) {
    return at_each(angles, [&](double a) { return a == 0 ? variance : weight * unweighted(a); });
  };
  if (const auto* band = std::get_if<Band>(&shape))
    return weighted([&](double angle) { return legendre_series(*band->power, angle); });
  if (const auto* matern = std::get_if<Matern>(&shape))
    return weighted([&](double angle) { return matern->covariance(angle, lmin); });
  const ClosedForm model(std::get<Polynomial>(shape), static_cast<int>(lmin));
  return weighted([&](double angle) { return model.covariance(angle); });
}

std::vector<double> SpectrumTerm::mode_variance(int m, std::span<const double> colatitudes) const {
  if (const auto* band = std::get_if<Band>(&shape))
    return at_each(colatitudes, [&](double t) { return weight * mode_series(*band->power, m, t); });
  const auto* p = std::get_if<Polynomial>(&shape);
  if (p == nullptr) {
    throw InputError(
        "a single mode has a closed form only for a whole nu; set spectrum.lmax to sum it instead");
  }
  const ClosedForm model(*p, static_cast<int>(lmin));
  return at_each(colatitudes, [&](double t) { return weight * model.mode_covariance(m, t, t); });
}

}  // namespace ringwalk
