#include "ringwalk/spectrum/matern.hpp"

#include <boost/math/quadrature/tanh_sinh.hpp>
#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/legendre.hpp>
#include <cmath>
#include <numbers>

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

// For κ < 1 the images fall off too slowly. Expand C_l binomially about κ² + 1, take the leading
// terms by images, and sum the rest, which now decays quickly, over l.
double covariance_of_long_range(const Matern& matern, double angle) {
  constexpr int leading_terms = 4;
  constexpr int degrees = 300;
  const auto sum_leading = [&](auto&& of) {
    double sum = 0;
    double binomial = 1;
    for (int n = 0; n < leading_terms; ++n) {
      sum += binomial * of(Matern{matern.shift + 1, matern.alpha + n});
      binomial *= (matern.alpha + n) / (n + 1);
    }
    return sum;
  };
  double sum = sum_leading([&](const Matern& term) { return covariance_by_images(term, angle); });
  for (int l = degrees; l >= 0; --l) {
    const double rest =
        matern.power(l) - sum_leading([&](const Matern& term) { return term.power(l); });
    sum += (2 * l + 1) / (4 * pi) * rest * boost::math::legendre_p(l, std::cos(angle));
  }
  return sum;
}

}  // namespace

double Matern::power(double l) const { return std::pow(shift + l * (l + 1), -alpha); }

double Matern::variance() const {
  // Σ (2l+1) C_l by the midpoint form of Euler–Maclaurin beyond the first degrees.
  constexpr int degrees = 400;
  const auto term = [&](double l) { return (2 * l + 1) * power(l); };
  const double first = term(degrees) - term(degrees - 1);
  const double third = term(degrees + 1) - term(degrees - 2) - 3 * first;
  double sum = std::pow(shift + degrees * degrees - 0.25, 1 - alpha) / (alpha - 1) + first / 24 -
               17 * third / 5760;
  for (int l = degrees - 1; l >= 0; --l) sum += term(l);
  return sum / (4 * pi);
}

double Matern::covariance(double angle) const {
  if (angle == 0) return variance();
  return shift < 1 ? covariance_of_long_range(*this, angle) : covariance_by_images(*this, angle);
}

double Matern::line_variance(double mu) const {
  return std::tgamma(alpha - 0.5) / (2 * std::sqrt(pi) * std::tgamma(alpha)) *
         std::pow(mu * mu + shift - 0.25, 0.5 - alpha);
}

}  // namespace ringwalk
