#include "ringwalk/plan/semivariance.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <numbers>

#include "ringwalk/plan/fade.hpp"

namespace ringwalk {
namespace {

using std::numbers::pi;
using GaussRule = boost::math::quadrature::gauss<double, 7>;

// A wave that multiplies a smooth function adds nothing to its integral, once it is faded out
// gently. This is the share that has faded, so many radians of the wave on.
double faded(double phase) { return phase < 5 ? 0 : std::erfc((30 - phase) / 5) / 2; }
constexpr double wholly_faded = 50;

// For a smooth function of ln x, times a wave of this frequency.
double integrate_wave(auto&& f, double from, double to, double frequency) {
  double sum = 0;
  for (double x = from; x < to;) {
    const double next = std::min({2 * x, x + 4 / frequency, to});
    sum += GaussRule::integrate(f, x, next);
    x = next;
  }
  return sum;
}

// Up to infinity, for an f that falls as a power of x once x is beyond every κ.
double integrate_power(auto&& f, double from) {
  double sum = 0;
  for (double x = from;; x *= 3) {
    const double piece = GaussRule::integrate(f, x, 3 * x);
    sum += piece;
    if (x > 1e8 && !(piece > 1e-7 * sum)) return sum;
  }
}

// Σ (2l+1)/4π C_l (1 − P_l) over l < end, with P_l faded out from the degree `smooth` on.
double semivariance_series(auto&& power, double angle, std::int64_t end, double smooth) {
  const double y = 2 * std::pow(std::sin(angle / 2), 2);
  double deficit = 0;  // 1 − P_l
  double rise = 0;
  double sum = 0;
  for (std::int64_t degree = 0; degree < end; ++degree) {
    const auto l = static_cast<double>(degree);
    sum += (2 * l + 1) * power(l) * (deficit + (1 - deficit) * faded((l + 0.5 - smooth) * angle));
    rise = (l * rise + (2 * l + 1) * y * (1 - deficit)) / (l + 1);
    deficit += rise;
  }
  return sum / (4 * pi);
}

// For a C_l that is smooth from a degree on. At high degrees P_l is J_0(xγ), with x = l + ½.
double smooth_semivariance(auto&& power, double angle, double smooth) {
  const auto summed = static_cast<std::int64_t>(smooth) + 256;
  const auto density = [&](double x) { return x * power(x - 0.5) / (2 * pi); };
  const auto integrand = [&](double x) {
    const double t = x * angle;
    const double deficit = t < 0.01 ? t * t / 4 * (1 - t * t / 16) : 1 - j0(t);
    return density(x) * (deficit + (1 - deficit) * faded((x - smooth) * angle));
  };
  const auto start = static_cast<double>(summed);
  const double end = std::max(start, smooth + wholly_faded / angle);
  return semivariance_series(power, angle, summed, smooth) +
         integrate_wave(integrand, start, end, angle) + integrate_power(density, end);
}

// A degree well beyond every peak of 1/p.
double beyond_peaks(const Polynomial& p) {
  double beyond = 0;
  for (const auto root : p.roots()) {
    const auto degree = std::sqrt(root + 0.25);
    if (std::abs(degree.imag()) <= degree.real() / 2) beyond = std::max(beyond, 2 * degree.real());
  }
  return beyond;
}

double walked_power(const WalkedPart& part, double l) {
  if (l < static_cast<double>(part.lmin)) return 0;
  double sum = 0;
  for (const auto& [p, weight] : part.mixture.summands) sum += weight / p(l * (l + 1));
  return sum;
}

double fine_semivariance(const WalkedPart& part, double angle) {
  const auto lmin = static_cast<double>(part.lmin);
  const auto fine_power = [&](double l) {
    double sum = 0;
    for (const auto& [shape, weight] : part.mixture.fine) sum += weight * shape.power(l);
    return l < lmin ? 0 : sum;
  };
  return smooth_semivariance(fine_power, angle, lmin);
}

// ∫ dμ / p(u² + μ² − ¼) from `lowest` up, by the trapezoid rule in ln(μ − lowest).
double power_across(const Polynomial& p, double u, double lowest) {
  constexpr double spacing = 0.5;
  const auto power = [&](double mu) { return 1 / p(u * u + mu * mu - 0.25); };
  const double growth = std::exp(spacing);
  double beyond = 0.003 * std::hypot(u, lowest);
  double sum = power(lowest) * beyond / (growth - 1);
  for (;; beyond *= growth) {
    const double term = power(lowest + beyond) * beyond;
    sum += term;
    if (!(term > 1e-5 * sum)) return spacing * sum;
  }
}

}  // namespace

double semivariance(std::span<const double> power, double angle) {
  return semivariance_series([&](double l) { return power[static_cast<std::size_t>(l)]; }, angle,
                             std::ssize(power), static_cast<double>(power.size()));
}

double semivariance(const SpectrumTerm& term, double angle) {
  if (const auto* band = std::get_if<Band>(&term.shape))
    return term.weight * semivariance(*band->power, angle);
  const auto* p = std::get_if<Polynomial>(&term.shape);
  const double smooth = std::max<double>(term.lmin, p != nullptr ? beyond_peaks(*p) : 0);
  return smooth_semivariance([&](double l) { return term.power(l); }, angle, smooth);
}

double semivariance(const Spectrum& spectrum, double angle) {
  double sum = 0;
  for (const SpectrumTerm& term : spectrum.terms()) sum += semivariance(term, angle);
  return sum;
}

double walked_semivariance(const WalkedPart& part, double angle) {
  auto smooth = static_cast<double>(part.lmin);
  for (const Summand& c : part.mixture.summands) smooth = std::max(smooth, beyond_peaks(c.p));
  return smooth_semivariance([&](double l) { return walked_power(part, l); }, angle, smooth);
}

double fitted_semivariance(const WalkedPart& part, double angle) {
  return walked_semivariance(part, angle) + fine_semivariance(part, angle);
}

double fine_variance(const WalkedPart& part) {
  double sum = 0;
  for (const auto& [shape, weight] : part.mixture.fine) sum += weight * shape.variance(part.lmin);
  return sum;
}

double fine_covariance(const WalkedPart& part, double angle) {
  return fine_variance(part) - fine_semivariance(part, angle);
}

double unsummed_covariance(const WalkedPart& part, double angle, std::int64_t degree) {
  const Fade fade(degree);
  const auto integrand = [&](double x) {
    return fade.left(x) * x * part.mixture.power(x - 0.5) / (2 * pi) * j0(x * angle) *
           (1 - faded((x - fade.end) * angle));
  };
  return integrate_wave(integrand, fade.start, fade.end + wholly_faded / angle, angle);
}

// On a plane, it is (1/π²) ∫∫ cos(uγ) C dμ du over u > 0 and the wavenumbers μ of those modes.
double high_mode_covariance(const WalkedPart& part, MeridianGap gap, std::int64_t m_max) {
  const double mode = static_cast<double>(m_max) + 0.5;
  if (mode * gap.angle > 7 * gap.sine) return 0;  // it falls as exp(−μγ)
  const double lowest = mode / gap.sine;
  const auto integrand = [&](double u) {
    double sum = 0;
    for (const auto& [p, weight] : part.mixture.summands)
      sum += weight * power_across(p, u, lowest);
    return sum * std::cos(u * gap.angle) * (1 - faded(u * gap.angle));
  };
  return (GaussRule::integrate(integrand, 0.0, lowest / 2) +
          integrate_wave(integrand, lowest / 2, wholly_faded / gap.angle, gap.angle)) /
         (pi * pi);
}

// Each mode has 1/(πx sin θ) of degree x, or near a pole all of it; a Gaussian stands in for J_0.
double low_mode_covariance(const WalkedPart& part, MeridianGap gap, std::int64_t degree) {
  if (part.lmin == 0) return 0;
  const auto modes = static_cast<double>(2 * part.lmin - 1);
  const Fade fade(degree);
  const auto integrand = [&](double x) {
    return fade.left(x) * x * walked_power(part, x - 0.5) / (2 * pi) * modes /
           std::max(modes, pi * x * gap.sine) * std::exp(-std::pow(x * gap.angle / 2, 2));
  };
  return integrate_wave(integrand, fade.start, 8 / gap.angle, gap.angle);
}

}  // namespace ringwalk
