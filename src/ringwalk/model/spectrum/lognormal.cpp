// With x = ξ/μ_i μ_j, the solution g = ξ^G is the minimum of ∫ (exp g − g − x g) among Legendre
// series up to lmax. That is convex, so there is one solution or none. Its gradient is the misfit
// of the spectrum, and its Hessian multiplies by exp g. Dividing the misfit by exp g gives the
// Gauss–Newton update of Tessore et al. (2023), which here preconditions conjugate gradients.
#include "ringwalk/model/spectrum/lognormal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "ringwalk/error.hpp"

namespace ringwalk {
namespace {

// So near rounding that the maps do not depend on the path to the solution.
constexpr double lognormal_tolerance = 1e-12;
constexpr int lognormal_iterations = 300;

// 4π times the integral over the sphere of the product of two series.
double series_product(const std::vector<double>& a, const std::vector<double>& b) {
  double sum = 0;
  for (std::size_t l = 0; l < a.size(); ++l) sum += static_cast<double>(2 * l + 1) * a[l] * b[l];
  return sum;
}

class LognormalDescent {
 public:
  // The degrees below `first` take no part.
  LognormalDescent(const LegendreTransform& transform, std::vector<double> wanted,
                   std::int64_t first)
      : transform_(transform),
        first_(first),
        wanted_(std::move(wanted)),
        direction_(wanted_.size()) {
    // A series that is cut at lmax may dip below −1, and still have a solution.
    std::vector<double> logarithm = transform.to_angles(wanted_);
    for (double& x : logarithm) x = std::log1p(std::max(x, -0.9));
    gaussian_ = spectrum_of(logarithm);
    g_ = transform.to_angles(gaussian_);
    measure();
  }

  [[nodiscard]] const std::vector<double>& gaussian() const { return gaussian_; }
  [[nodiscard]] double relative_misfit() const {
    return std::sqrt(series_product(misfit_, misfit_) / series_product(wanted_, wanted_));
  }

  void iterate() {
    turn();
    const std::vector<double> change = transform_.to_angles(direction_);
    double curvature = 0;
    double largest = 0;
    for (std::size_t i = 0; i < g_.size(); ++i) {
      curvature += transform_.weights()[i] * (1 + excess_[i]) * change[i] * change[i];
      largest = std::max(largest, std::abs(change[i]));
    }
    // Newton's length, as far as exp g stays near its parabola.
    const double newton = -series_product(misfit_, direction_) / (4 * std::numbers::pi * curvature);
    const double length = std::clamp(newton, -1 / largest, 1 / largest);
    for (std::size_t l = 0; l < gaussian_.size(); ++l) gaussian_[l] += length * direction_[l];
    for (std::size_t i = 0; i < g_.size(); ++i) g_[i] += length * change[i];
    measure();
  }

 private:
  [[nodiscard]] std::vector<double> spectrum_of(const std::vector<double>& covariance) const {
    std::vector<double> cl = transform_.to_degrees(covariance);
    std::fill_n(cl.begin(), first_, 0);
    return cl;
  }

  void measure() {
    excess_ = g_;
    for (double& x : excess_) x = std::expm1(x);
    misfit_ = spectrum_of(excess_);
    std::ranges::transform(misfit_, wanted_, misfit_.begin(), std::minus());
  }

  // The next direction, by Polak and Ribière.
  void turn() {
    std::vector<double> quotient = transform_.to_angles(misfit_);
    for (std::size_t i = 0; i < g_.size(); ++i) quotient[i] /= std::max(1 + excess_[i], 1e-3);
    const std::vector<double> ascent = spectrum_of(quotient);
    const double slope = series_product(misfit_, ascent);
    const double kept =
        last_misfit_.empty()
            ? 0
            : std::max(0.0, (slope - series_product(last_misfit_, ascent)) / last_slope_);
    for (std::size_t l = 0; l < ascent.size(); ++l)
      direction_[l] = kept * direction_[l] - ascent[l];
    last_misfit_ = misfit_;
    last_slope_ = slope;
  }

  const LegendreTransform& transform_;
  std::int64_t first_;
  std::vector<double> wanted_, gaussian_, misfit_, last_misfit_, direction_;  // (l)
  std::vector<double> g_, excess_;  // (angle): g and exp g − 1
  double last_slope_ = 0;
};

}  // namespace

// exp g has power far above lmax, which too few angles would alias.
LognormalSolver::LognormalSolver(std::int64_t lmax)
    : transform_(lmax, static_cast<std::int64_t>(
                           std::bit_ceil(std::max<std::uint64_t>(4 * (lmax + 1), 1024)))) {}

std::vector<double> LognormalSolver::gaussian_spectrum(std::span<const double> cl,
                                                       double product_of_means,
                                                       const std::string& whose) const {
  std::vector<double> wanted(cl.begin(), cl.end());
  wanted.resize(transform_.lmax() + 1);
  for (double& value : wanted) value /= product_of_means;
  // Where exp g − 1 is g to rounding, the squares below could underflow.
  if (series_product(wanted, wanted) < 1e-60) return wanted;

  const std::int64_t first =
      std::ranges::find_if(wanted, [](double value) { return value != 0; }) - wanted.begin();
  LognormalDescent descent(transform_, std::move(wanted), first);
  for (int iteration = 0;
       iteration < lognormal_iterations && descent.relative_misfit() > lognormal_tolerance;
       ++iteration)
    descent.iterate();
  if (descent.relative_misfit() < 1e-8) return descent.gaussian();
  throw InputError(
      "field.spectrum_of",
      fmt::format("no lognormal maps have the spectrum of {}: positive maps cannot have a "
                  "covariance below minus the product of their means; raise field.mean, or scale "
                  "the spectrum down",
                  whose));
}

void check_gaussian_power(std::span<double> gaussian, const std::string& whose) {
  const double rounding = 100 * lognormal_tolerance * std::ranges::max(gaussian);
  for (std::size_t l = 0; l < gaussian.size(); ++l) {
    if (gaussian[l] < -rounding) {
      throw InputError(
          "field.spectrum_of",
          fmt::format("no lognormal maps have the spectrum of {}: at l = {} the exponential alone "
                      "makes more power than is wanted, so the Gaussian C_l would be {:.3g}; raise "
                      "field.mean, scale the spectrum down, or set lmax below that l",
                      whose, l, gaussian[l]));
    }
    gaussian[l] = std::max(gaussian[l], 0.0);
  }
}

}  // namespace ringwalk
