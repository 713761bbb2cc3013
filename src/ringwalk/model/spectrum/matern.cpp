#include "ringwalk/model/spectrum/matern.hpp"

#include <algorithm>
#include <boost/math/quadrature/tanh_sinh.hpp>
#include <boost/math/special_functions/bessel.hpp>
#include <cmath>
#include <numbers>
#include <vector>

#include "ringwalk/model/spectrum/degree_sums.hpp"

namespace ringwalk {
namespace {

using std::numbers::pi;

// S(ψ) = Σ_l x sin(xψ) C_l with x = l + ½. Poisson's formula turns it into images of the derivative
// of the Matérn covariance on a line, which fall off as exp(−2πa) each.
double sine_series(const Matern& matern, double psi) {
  const double a = std::sqrt(matern.shift - 0.25);
  const auto image = [&](double y) {
    if (a * y > 700) return 0.0;
    return std::pow(y / (2 * a), matern.alpha - 0.5) *
           boost::math::cyl_bessel_k(matern.alpha - 1.5, a * y);
  };
  double sum = 0;
  for (int n = 0; 2 * pi * a * n < 60; ++n) {
    sum += (n % 2 == 0 ? 1 : -1) * (image(psi + 2 * pi * n) + image(2 * pi * (n + 1) - psi));
  }
  return a * std::sqrt(pi) / std::tgamma(matern.alpha) * sum;
}

// The Mehler–Dirichlet integral P_l(cos γ) = (√2/π) ∫_γ^π sin(xψ) dψ / √(cos γ − cos ψ), summed.
double covariance_by_images(const Matern& matern, double angle) {
  const double rest = pi - angle;
  if (rest < 1e-8) return sine_series(matern, pi) / (2 * pi);
  const auto integrand = [&](double u) {
    const double gap = 2 * std::sin(std::min(angle + u / 2, rest - u / 2)) * std::sin(u / 2);
    return u < 1e-100 ? 0.0 : sine_series(matern, angle + u) / std::sqrt(gap);
  };
  const double reach = std::min(rest, 100 / std::sqrt(matern.shift));
  return boost::math::quadrature::tanh_sinh<double>().integrate(integrand, 0.0, reach, 1e-13) /
         (std::numbers::sqrt2 * pi * pi);
}

// For κ < 1 the images fall off too slowly, and the degrees below lmin may dwarf the others. Expand
// C_l binomially about a larger shift, at which neither is so. Take the leading terms by images,
// and sum the rest over l: it decays like (lift/k)⁴ C_l.
double covariance_by_expansion(const Matern& matern, double angle, std::int64_t lmin) {
  constexpr int leading_terms = 4;
  const auto lift = static_cast<double>(1 + 2 * lmin * lmin);
  const auto sum_leading = [&](auto&& of) {
    double sum = 0;
    double coefficient = 1;
    for (int n = 0; n < leading_terms; ++n) {
      sum += coefficient * of(Matern{matern.shift + lift, matern.alpha + n});
      coefficient *= lift * (matern.alpha + n) / (n + 1);
    }
    return sum;
  };
  std::vector<double> rest(300 + 150 * lmin);
  for (std::int64_t l = 0; l < std::ssize(rest); ++l) {
    const auto power = [l](const Matern& term) { return term.power(static_cast<double>(l)); };
    rest[l] = (l < lmin ? 0 : power(matern)) - sum_leading(power);
  }
  return sum_leading([&](const Matern& term) { return covariance_by_images(term, angle); }) +
         legendre_series(rest, angle);
}

}  // namespace

double Matern::power(double l) const { return std::pow(shift + l * (l + 1), -alpha); }

double Matern::variance(std::int64_t lmin) const {
  const auto edge = static_cast<double>(lmin + 400);
  const double integral = std::pow(shift + edge * edge - 0.25, 1 - alpha) / (alpha - 1);
  return variance_series([&](double l) { return power(l); }, lmin, lmin + 400, integral);
}

double Matern::covariance(double angle, std::int64_t lmin) const {
  if (angle == 0) return variance(lmin);
  return shift < 1 || lmin > 0 ? covariance_by_expansion(*this, angle, lmin)
                               : covariance_by_images(*this, angle);
}

double Matern::line_variance(double mu) const {
  return std::tgamma(alpha - 0.5) / (2 * std::sqrt(pi) * std::tgamma(alpha)) *
         std::pow(mu * mu + shift - 0.25, 0.5 - alpha);
}

}  // namespace ringwalk
