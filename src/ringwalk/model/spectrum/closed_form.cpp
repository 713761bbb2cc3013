#include "ringwalk/model/spectrum/closed_form.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "ringwalk/error.hpp"
#include "ringwalk/model/spectrum/legendre.hpp"

namespace ringwalk {
namespace {

using precise::Complex;
using precise::Real;
using Matrix = std::vector<std::vector<Real>>;

// Partial fractions need distinct roots. Raising p(0) by 1e-28 of itself splits every repeated
// root, changes no result in double precision, and costs the sums fewer than 40 of their digits.
std::vector<Complex> distinct_roots(const Polynomial& p) {
  std::vector<Real> c(p.coefficients().begin(), p.coefficients().end());
  c[0] += c[0] * 1e-28;

  // Weierstrass's iteration, from the roots in double, nudged apart.
  std::vector<Complex> roots;
  for (const auto root : p.roots()) {
    const auto start = root * (1.0 + std::polar(1e-6, 1.0 + static_cast<double>(roots.size())));
    roots.emplace_back(start.real(), start.imag());
  }
  // Convergence ends quadratically, so two more rounds take a small change to the last digit.
  int quiet_rounds = 0;
  for (int round = 0; round < 1000 && quiet_rounds < 3; ++round) {
    ++quiet_rounds;
    for (Complex& root : roots) {
      Complex change = 0;
      for (int j = p.order(); j >= 0; --j) change = change * root + c[j];
      for (const Complex& other : roots) {
        if (&other != &root) change /= root - other;
      }
      root -= change;
      if (norm(change) > norm(root) * 1e-80) quiet_rounds = 0;
    }
  }
  if (quiet_rounds < 3) throw RunError("the roots of the spectrum's polynomial did not converge");
  return roots;
}

Matrix cholesky(Matrix a) {
  for (std::size_t j = 0; j < a.size(); ++j) {
    for (std::size_t i = j; i < a.size(); ++i) {
      for (std::size_t k = 0; k < j; ++k) a[i][j] -= a[i][k] * a[j][k];
      a[i][j] = i == j ? Real(sqrt(a[j][j])) : Real(a[i][j] / a[j][j]);
    }
    for (std::size_t i = 0; i < j; ++i) a[i][j] = 0;
  }
  return a;
}

}  // namespace

// C_l = Σ b_i / (κ_i + k)
struct ClosedForm::Fractions {
  std::vector<precise::Degree> degrees;
  std::vector<Complex> b;
  // C_l below lmin, from these same fractions: it may be 1e60 times what is left without it.
  std::vector<Real> dropped;

  // Σ C_l λ_lm(θ1) λ_lm(θ2) over the dropped degrees, where λ_lm(θ) e^{imφ} = Y_lm.
  [[nodiscard]] Real dropped_covariance(int m, const Real& theta1, const Real& theta2) const {
    if (m >= std::ssize(dropped)) return 0;
    const std::array<Real, 2> x{cos(theta1), cos(theta2)};
    std::array<Real, 2> below{0, 0};
    std::array<Real, 2> value{pow(sin(theta1), m), pow(sin(theta2), m)};  // P_l^m / (2m − 1)!!
    Real norm = 1 / (4 * precise::pi());  // (2m − 1)!!² (l − m)! / (4π (l + m)!)
    for (int j = 1; j <= m; ++j) norm *= Real(2 * j - 1) / (2 * j);
    Real sum = 0;
    for (int l = m; l < std::ssize(dropped); ++l) {
      sum += dropped[l] * (2 * l + 1) * norm * value[0] * value[1];
      for (int i = 0; i < 2; ++i) {
        const Real above = ((2 * l + 1) * x[i] * value[i] - (l + m) * below[i]) / (l + 1 - m);
        below[i] = std::exchange(value[i], above);
      }
      norm *= Real(l + 1 - m) / (l + 1 + m);
    }
    return sum;
  }

  // P^m_λ(cos θ), in the paper's normalisation.
  static Complex legendre(const precise::Degree& degree, int m, const Real& theta) {
    Real scale = pow(tan(theta / 2), m);
    for (int j = 2; j <= m; ++j) scale /= j;
    return degree.pochhammer_product(m) * scale * degree.hypergeometric(m, theta);
  }

  // P^{m+q}_λ(cos θ) for the λ of each fraction and q < size.
  using Solutions = std::vector<std::vector<Complex>>;
  [[nodiscard]] Solutions solutions(int m, int size, const Real& theta) const {
    Solutions values;
    for (const precise::Degree& degree : degrees) {
      std::vector<Complex>& row = values.emplace_back();
      for (int q = 0; q < size; ++q) row.push_back(legendre(degree, m + q, theta));
    }
    return values;
  }

  // J^m_pq = E[x_p(θ1) x_q(θ2)] for θ1 ≤ θ2, given the solutions at θ1 and at π − θ2. The Green's
  // function is G = ½ Γ(1+λ−m) Γ(−λ−m) P^m_λ(cos θ1) P^m_λ(−cos θ2), and U P^m = P^{m+1}.
  [[nodiscard]] Matrix cross_covariance(int m, const Solutions& north,
                                        const Solutions& south) const {
    const std::size_t size = north[0].size();
    Matrix j(size, std::vector<Real>(size));
    for (std::size_t i = 0; i < b.size(); ++i) {
      const precise::Degree& degree = degrees[i];
      const Complex weight =
          b[i] * degree.gamma_product() / (4 * precise::pi() * degree.pochhammer_product(m));
      for (std::size_t p = 0; p < size; ++p) {
        for (std::size_t q = 0; q < size; ++q) {
          j[p][q] += (q % 2 == 0 ? 1 : -1) * (weight * north[i][p] * south[i][q]).real();
        }
      }
    }
    return j;
  }
};

ClosedForm::ClosedForm(const Polynomial& p, int lmin) {
  auto fractions = std::make_shared<Fractions>();
  fractions->dropped.resize(lmin);
  const std::vector<Complex> roots = distinct_roots(p);
  for (const Complex& root : roots) {
    Complex derivative = 1;
    for (const Complex& other : roots) {
      if (&other != &root) derivative *= root - other;
    }
    fractions->degrees.emplace_back(-root);
    fractions->b.emplace_back(1 / derivative);
    for (int l = 0; l < lmin; ++l)
      fractions->dropped[l] += (fractions->b.back() / (l * (l + 1) - root)).real();
  }
  fractions_ = std::move(fractions);
}

double ClosedForm::covariance(double angle) const {
  const auto& [degrees, b, dropped] = *fractions_;
  if (angle == 0 && b.size() == 1) return std::numeric_limits<double>::infinity();

  // Each fraction gives Γ(1+λ) Γ(−λ) P_λ(−cos γ)/4π. At γ = 0 their logarithms cancel, as Σ b = 0.
  Complex sum = 0;
  for (std::size_t i = 0; i < b.size(); ++i) {
    if (angle == 0) {
      sum -= b[i] * degrees[i].digamma_sum();
    } else {
      sum +=
          b[i] * degrees[i].gamma_product() * degrees[i].hypergeometric(0, precise::pi() - angle);
    }
  }
  return static_cast<double>(sum.real() / (4 * precise::pi()) -
                             fractions_->dropped_covariance(0, 0, angle));
}

double ClosedForm::mode_covariance(int m, double theta1, double theta2) const {
  const auto [north, south] = std::minmax(theta1, theta2);
  const Matrix j = fractions_->cross_covariance(m, fractions_->solutions(m, 1, north),
                                                fractions_->solutions(m, 1, precise::pi() - south));
  return static_cast<double>(j[0][0] - fractions_->dropped_covariance(m, north, south));
}

ExactTransition ClosedForm::transition(int m, double outer, double inner) const {
  const int order = static_cast<int>(fractions_->b.size());
  const auto at = [&](const Real& theta) { return fractions_->solutions(m, order, theta); };
  const Fractions::Solutions at_outer = at(outer);
  const Fractions::Solutions opposite_inner = at(precise::pi() - inner);
  const Matrix j_ii = fractions_->cross_covariance(m, at(inner), opposite_inner);
  const Matrix j_oi = fractions_->cross_covariance(m, at_outer, opposite_inner);
  const Matrix j_oo = fractions_->cross_covariance(m, at_outer, at(precise::pi() - outer));

  // The joint covariance of both states has the Cholesky factor [L 0; A L B].
  Matrix joint(2 * j_ii.size(), std::vector<Real>(2 * j_ii.size()));
  for (int p = 0; p < order; ++p) {
    for (int q = 0; q < order; ++q) {
      joint[p][q] = j_ii[p][q];
      joint[order + p][q] = j_oi[p][q];
      joint[order + p][order + q] = j_oo[p][q];
    }
  }
  Matrix factor = cholesky(joint);

  ExactTransition result;
  for (int p = 0; p < order; ++p) {
    std::vector<Real>& row = factor[order + p];
    for (int q = order - 1; q >= 0; --q) {
      for (int k = q + 1; k < order; ++k) row[q] -= row[k] * factor[k][q];
      row[q] /= factor[q][q];
    }
    for (int q = 0; q < order; ++q) {
      result.a.push_back(static_cast<double>(row[q]));
      result.b.push_back(static_cast<double>(row[order + q]));
    }
  }
  return result;
}

}  // namespace ringwalk
