// Equation numbers are those of Abramowitz & Stegun, Handbook of Mathematical Functions.
#include "ringwalk/model/spectrum/legendre.hpp"

#include <boost/math/constants/constants.hpp>
#include <boost/math/special_functions/bernoulli.hpp>
#include <cmath>

#include "ringwalk/error.hpp"

namespace ringwalk::precise {
namespace {

// Beyond |λ| × distance = 50 from the ends, the expansion for large degrees is good to 43 digits;
// within it, the power series lose no more than that.
constexpr double large_phase = 50;
constexpr int bernoulli_terms = 40;
constexpr int longest_series = 2'000'000;

Real size(const Complex& z) { return abs(z.real()) + abs(z.imag()); }

bool negligible(const Complex& term, const Complex& sum) { return size(term) <= size(sum) * 1e-98; }

// 6.3.18, after the recurrence has carried z far enough from the origin.
Complex digamma(Complex z) {
  Complex sum = 0;
  for (; size(z) < 150; z += 1) sum -= 1 / z;
  sum += log(z) - 0.5 / z;
  const Complex ratio = 1 / (z * z);
  Complex power = ratio;
  for (int n = 1; n <= bernoulli_terms; ++n, power *= ratio) {
    sum -= power * (boost::math::bernoulli_b2n<Real>(n) / (2 * n));
  }
  return sum;
}

// 6.1.40 less its constant, for |z| ≥ large_phase.
Complex log_gamma_series(const Complex& z) {
  Complex sum = (z - 0.5) * log(z) - z;
  const Complex ratio = 1 / (z * z);
  Complex power = 1 / z;
  for (int n = 1; n <= bernoulli_terms; ++n, power *= ratio) {
    sum += power * (boost::math::bernoulli_b2n<Real>(n) / (2 * n * (2 * n - 1)));
  }
  return sum;
}

}  // namespace

Real pi() { return boost::math::constants::pi<Real>(); }

Degree::Degree(const Complex& kappa) : kappa_(kappa), lambda_(sqrt(0.25 - kappa) - 0.5) {
  // The reflection formulas 6.1.17 and 6.3.7.
  const Complex sine = sin(pi() * lambda_);
  gamma_product_ = -pi() / sine;
  digamma_sum_ = 2 * digamma(1 + lambda_) + pi() * cos(pi() * lambda_) / sine;
}

Complex Degree::pochhammer_product(int n) const {
  Complex product = 1;
  for (int j = 0; j < n; ++j) product *= factor(j);
  return product;
}

Complex Degree::hypergeometric(int m, const Real& theta) const {
  const auto degree = static_cast<double>(abs(lambda_));
  const auto angle = static_cast<double>(theta);
  if (m == 0 && degree * std::sin(angle) > large_phase) return large_degree(theta);

  const Real rest = pi() - theta;
  if (rest < theta && degree * std::sin(static_cast<double>(rest)) <= large_phase) {
    return series_about_one(m, pow(sin(rest / 2), 2));
  }
  return series_about_zero(m, pow(sin(theta / 2), 2));
}

// 15.1.1
Complex Degree::series_about_zero(int m, const Real& x) const {
  Complex term = 1;
  Complex sum = 1;
  Real largest = 1;
  for (int n = 0; n < longest_series; ++n) {
    term *= factor(n) * (x / (Real(n + 1) * (n + 1 + m)));
    sum += term;
    largest = std::max(largest, size(term));
    if (negligible(term, sum)) {
      if (largest > size(sum) * 1e50) break;
      return sum;
    }
  }
  throw InputError(
      "the closed form of single modes is out of reach for so short a correlation length");
}

// 15.3.11, in y = 1 − x.
Complex Degree::series_about_one(int m, const Real& y) const {
  Real factorial = 1;  // m!
  Complex digammas = digamma_sum_ + 2 * boost::math::constants::euler<Real>() + log(y);
  Complex finite = 0;
  Complex term = 1;
  for (int n = 0; n < m; ++n) {
    finite += term;
    if (n + 1 < m) term *= factor(n) * (y / (Real(n + 1) * (n + 1 - m)));
    factorial *= n + 1;
    digammas += (2 * n + 1) / factor(n) - Real(1) / (n + 1);
  }
  if (m > 0) finite *= factorial * factorial / m / pochhammer_product(m);

  Complex infinite = digammas;
  term = 1;
  for (int n = 0; !negligible(term, infinite); ++n) {
    const Complex next = factor(n + m);
    const Real reciprocal = 1 / (Real(n + 1) * (n + m + 1));
    term *= next * (y * reciprocal);
    digammas += conj(next) * ((2 * (n + m) + 1) / norm(next)) - (2 * n + m + 2) * reciprocal;
    infinite += term * digammas;
  }
  return (finite - pow(-y, m) * infinite) / gamma_product_;
}

// Stieltjes' series for P_λ(cos θ), cut at its smallest term.
Complex Degree::large_degree(const Real& theta) const {
  const Complex i(0, 1);
  const Real twice_sine = 2 * sin(theta);
  const Complex turn = exp(i * (theta - pi() / 2));
  Complex forward = exp(i * ((lambda_ + 0.5) * theta - pi() / 4));
  Complex backward = 1 / forward;
  Complex coefficient = 1;
  Complex sum = 0;
  for (int n = 0; n < 2 * large_phase && !negligible(coefficient, Complex(1)); ++n) {
    sum += coefficient * (forward + backward);
    coefficient *= (n + 0.5) * (n + 0.5) / ((n + 1) * twice_sine) / (lambda_ + (n + 1.5));
    forward *= turn;
    backward *= conj(turn);
  }
  const Complex ratio = exp(log_gamma_series(lambda_ + 1) - log_gamma_series(lambda_ + 1.5));
  return ratio * sum / sqrt(pi() * twice_sine);
}

}  // namespace ringwalk::precise
