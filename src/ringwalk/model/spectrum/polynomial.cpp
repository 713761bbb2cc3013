#include "ringwalk/model/spectrum/polynomial.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "ringwalk/error.hpp"
#include "ringwalk/model/spectrum/degree_sums.hpp"
#include "ringwalk/model/spectrum/lapack.hpp"

namespace ringwalk {
namespace {

// The eigenvalues of the companion matrix, which dgeev balances first.
std::vector<std::complex<double>> find_roots(const std::vector<double>& monic) {
  const int order = static_cast<int>(monic.size()) - 1;
  std::vector<double> companion(static_cast<std::size_t>(order * order));
  for (int i = 0; i < order; ++i) {
    companion[i * order] = -monic[order - 1 - i];
    if (i + 1 < order) companion[i * order + i + 1] = 1;
  }
  std::vector<double> re(order);
  std::vector<double> im(order);
  if (LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', order, companion.data(), order, re.data(),
                    im.data(), nullptr, 1, nullptr, 1) != 0) {
    throw RunError("LAPACK could not find the roots of the spectrum's polynomial");
  }
  std::vector<std::complex<double>> roots(order);
  for (int i = 0; i < order; ++i) roots[i] = {re[i], im[i]};
  return roots;
}

}  // namespace

std::vector<double> expand_factors(const std::vector<std::complex<double>>& shifts) {
  std::vector<std::complex<double>> product{1};
  for (const auto shift : shifts) {
    product.insert(product.begin(), 0);
    for (std::size_t j = 0; j + 1 < product.size(); ++j) product[j] += shift * product[j + 1];
  }
  std::vector<double> coefficients(product.size());
  std::ranges::transform(product, coefficients.begin(), [](auto c) { return c.real(); });
  return coefficients;
}

Polynomial::Polynomial(std::vector<double> coefficients) : coefficients_(std::move(coefficients)) {
  const double leading = coefficients_.back();
  for (double& c : coefficients_) c /= leading;
  roots_ = find_roots(coefficients_);
}

Polynomial Polynomial::power(double shift, int order) {
  return Polynomial(expand_factors(std::vector<std::complex<double>>(order, shift)));
}

double Polynomial::largest_root() const {
  double largest = 0;
  for (const auto root : roots_) largest = std::max(largest, std::abs(root));
  return largest;
}

double Polynomial::operator()(double k) const {
  long double value = 0;
  for (int j = order(); j >= 0; --j) value = value * k + coefficients_[j];
  return static_cast<double>(value);
}

double Polynomial::variance(std::int64_t lmin) const {
  if (order() == 1) return std::numeric_limits<double>::infinity();
  const auto edge = std::max(lmin, static_cast<std::int64_t>(2 * std::sqrt(largest_root()))) + 400;
  const double k = static_cast<double>(edge * edge) - 0.25;

  // Beyond four times every root, 1/p(x) = x^−M Σ a_n (k/x)^n with a_n falling like 4^−n.
  std::vector<double> a{1};
  double integral = 1.0 / (order() - 1);
  for (int n = 1; n < 48; ++n) {
    double next = 0;
    for (int j = std::min(n, order()); j >= 1; --j)
      next = (next - coefficients_[order() - j] * a[n - j]) / k;
    a.push_back(next);
    integral += next / (order() + n - 1);
  }
  return variance_series([&](double l) { return 1 / (*this)(l * (l + 1)); }, lmin, edge,
                         integral * std::pow(k, 1 - order()));
}

std::vector<double> Polynomial::divided_differences(double m) const {
  // Repeated synthetic division: each remainder is one difference, and the quotient goes on.
  std::vector<long double> c(coefficients_.begin(), coefficients_.end());
  for (int q = 0; q < order(); ++q) {
    const long double l = static_cast<long double>(m) + q;
    for (int j = order() - 1; j >= q; --j) c[j] += l * (l + 1) * c[j + 1];
  }
  return {c.begin(), c.end() - 1};
}

std::optional<double> Polynomial::nonpositive_degree() const {
  // p changes sign only at roots, so the degrees next to them and l = 0 decide.
  std::vector<double> degrees{0};
  for (const auto root : roots_) {
    const double below = std::floor(std::sqrt(std::max(root.real(), 0.0) + 0.25) - 0.5);
    degrees.insert(degrees.end(), {std::max(below - 1, 0.0), below, below + 1, below + 2});
  }
  std::ranges::sort(degrees);
  for (const double l : degrees) {
    const double k = l * (l + 1);
    double magnitude = 0;
    for (int j = order(); j >= 0; --j) magnitude = magnitude * k + std::abs(coefficients_[j]);
    if (!((*this)(k) > 1e-12 * magnitude)) return l;
  }
  return std::nullopt;
}

double Polynomial::line_variance(double mu) const {
  // p = Π (u² + a_i²) is the spectrum of the autoregression Π (d/dx + a_i), whose variance is
  // 1/(2 r_0 r_1) after Routh's reduction. Unlike partial fractions, this does not cancel.
  std::vector<std::complex<double>> rates(roots_.size());
  std::ranges::transform(roots_, rates.begin(),
                         [mu](auto root) { return std::sqrt(mu * mu - 0.25 - root); });
  std::vector<double> r = expand_factors(rates);
  for (int n = order(); n > 1; --n) {
    const double ratio = r[n] / r[n - 1];
    for (int j = n - 2; j > 0; j -= 2) r[j] -= ratio * r[j - 1];
  }
  return 0.5 / (r[0] * r[1]);
}

}  // namespace ringwalk
