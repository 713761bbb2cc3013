#include "ringwalk/sources/walk/filter/tail.hpp"

#include <algorithm>
#include <boost/math/interpolators/cardinal_cubic_b_spline.hpp>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <numbers>

#include "ringwalk/kernels/aliases.hpp"
#include "ringwalk/plan/low_modes.hpp"
#include "ringwalk/sources/walk/filter/chebyshev.hpp"

namespace ringwalk {
namespace {

using std::numbers::pi;

constexpr int explicit_aliases = 8;

// For large m, C_gm(θ,θ) = f(m/sin θ)/(2π sin θ), with f the line variance of the whole spectrum.
// This tabulates f and its integral, on logarithmic axes where both are nearly straight.
class LineVariance {
 public:
  LineVariance(const WalkedPart& part, double lowest, double highest) : unit_(part.variance) {
    const Mixture& mixture = part.mixture;
    for (const auto& c : mixture.summands)
      highest = std::max(highest, 1e3 * std::sqrt(c.p.largest_root()));
    for (const auto& c : mixture.fine) highest = std::max(highest, 1e3 * std::sqrt(c.shape.shift));
    constexpr double spacing = 1.0 / 64;
    const double start = std::log(lowest);
    const int count = static_cast<int>((std::log(highest) - start) / spacing) + 64;

    std::vector<double> logs(count);
    for (int i = 0; i < count; ++i) {
      const double mu = std::exp(start + i * spacing);
      double f = 0;
      for (const auto& [p, weight] : mixture.summands) f += weight / unit_ * p.line_variance(mu);
      for (const auto& [shape, weight] : mixture.fine)
        f += weight / unit_ * shape.line_variance(mu);
      logs[i] = std::log(std::max(f, 1e-300));
    }
    log_f_ = {logs.begin(), logs.end(), start, spacing};

    // Beyond the table f is a power of μ, and falls at least as μ^−3.
    const auto integrand = [&](double x) { return std::exp(log_f_(x) + x); };
    const double slope = std::max((logs[count - 2] - logs[count - 1]) / spacing, 3.0);
    double integral = integrand(start + (count - 1) * spacing) / (slope - 1);
    for (int i = count - 1; i >= 0; --i) {
      logs[i] = std::log(integral);
      const double x = start + i * spacing;
      if (i > 0)
        integral += boost::math::quadrature::gauss<double, 7>::integrate(integrand, x - spacing, x);
    }
    log_integral_ = {logs.begin(), logs.end(), start, spacing};
  }

  // Σ_{j≥0} f(μ + j·stride): the first terms, then the midpoint form of Euler–Maclaurin.
  [[nodiscard]] double alias_sum(double mu, double stride) const {
    constexpr int n = explicit_aliases;
    std::array<double, n + 2> f{};
    for (int j = 0; j < n + 2; ++j) f[j] = std::exp(log_f_(std::log(mu + j * stride)));
    const double first = f[n] - f[n - 1];
    const double third = f[n + 1] - f[n - 2] - 3 * first;
    double sum = std::exp(log_integral_(std::log(mu + (n - 0.5) * stride))) / stride + first / 24 -
                 17 * third / 5760;
    for (int j = n - 1; j >= 0; --j) sum += f[j];
    return unit_ * sum;
  }

 private:
  double unit_;
  boost::math::interpolators::cardinal_cubic_b_spline<double> log_f_;
  boost::math::interpolators::cardinal_cubic_b_spline<double> log_integral_;
};

FirstAliases first_aliases(const RingPlan& plan, std::int64_t pair, int side) {
  return {static_cast<double>(plan.last_mode(pair) + 1),
          static_cast<double>(plan.ring_pairs[pair].ring_sizes[side])};
}

// The formula for large m holds for every m on a ring much longer than the correlation length. On
// a shorter ring it overstates m = 0, which then gets what the others leave of the variance.
Lanes fine_mode_variances(const Matern& shape, double sine, const Lanes& m) {
  // Of shape.line_variance(μ), only the power depends on μ; the gamma functions cost far more.
  const double factor = Matern{1.25, shape.alpha}.line_variance(0);
  const auto of_mode = [&](double mode) {
    const double mu = mode / sine;
    return factor * std::pow(mu * mu + shape.shift - 0.25, 0.5 - shape.alpha) / (2 * pi * sine);
  };
  Lanes variances = each_lane([&](int i) { return of_mode(m[i]); });
  if (m[0] == 0 && std::sqrt(shape.shift) * sine < 5) {
    double rest = shape.variance();
    for (int mode = 5000; mode > 0; --mode) rest -= 2 * of_mode(mode);
    variances[0] = rest;
  }
  return variances;
}

}  // namespace

Tail::Tail(const RingPlan& plan, std::size_t part) : plan_(plan), part_(plan.walks[part]) {
  if (part_.summed_modes() > 0) remainder_.emplace(part_.mixture, low_mode_degree(plan));
  if (!plan.tail) return;

  auto lowest = static_cast<double>(plan.m_max + 1);
  double highest = lowest;
  for (std::int64_t i = 0; i < std::ssize(plan.ring_pairs); ++i) {
    const RingPair& pair = plan.ring_pairs[i];
    if (pair.on_pole) continue;
    const auto [first, size] =
        first_aliases(plan, i, pair.ring_sizes[0] < pair.ring_sizes[1] ? 1 : 0);
    lowest = std::min(lowest, first / std::sin(pair.theta));
    highest = std::max(highest, (first + (explicit_aliases + 2) * size) / std::sin(pair.theta));
  }
  const LineVariance line(part_, lowest, highest);

  // The fourth root evens out a steep F, and keeps the interpolant positive.
  const auto fit = [&](std::int64_t i, int side) {
    const RingPair& pair = plan.ring_pairs[i];
    Lanes series;
    if (pair.on_pole) return series;
    const FirstAliases modes = first_aliases(plan, i, side);
    const Lanes x = chebyshev::nodes(modes.low(), modes.high());
    const double sine = std::sin(pair.theta);
    for (int node = 0; node < lane_count; ++node) {
      const double sum = line.alias_sum(x[node] * x[node] / sine, modes.size / sine);
      series +=
          std::sqrt(std::sqrt(std::max(sum, 0.0) / (2 * pi * sine))) * chebyshev::analysis()[node];
    }
    return series;
  };
  for (std::int64_t i = 0; i < std::ssize(plan.ring_pairs); ++i) {
    const Lanes north = fit(i, 0);
    const auto& sizes = plan.ring_pairs[i].ring_sizes;
    series_.push_back({north, sizes[0] == sizes[1] ? north : fit(i, 1)});
  }
}

Lanes Tail::bin_variance(std::int64_t pair, int side, const Lanes& bin) const {
  return alias_variance(first_aliases(plan_, pair, side), series_[pair][side], bin);
}

Lanes Tail::walked_variance(std::int64_t pair, const Lanes& m) const {
  Lanes tau;
  if (plan_.tail_in_walk()) {
    // Mode m carries the tail of bin m. The Nyquist bin holds 2 Re g, and so doubles its variance.
    const double nyquist = static_cast<double>(plan_.ring_pairs[pair].ring_sizes[0]) / 2;
    const Lanes bins =
        bin_variance(pair, 0, each_lane([&](int i) { return std::min(m[i], nyquist); }));
    tau = each_lane(
        [&](int i) { return m[i] < nyquist ? bins[i] : (m[i] == nyquist ? bins[i] / 2 : 0.0); });
  }
  const double theta = plan_.ring_pairs[pair].theta;
  const Lanes aliases = tau;
  for (const auto& [shape, weight] : part_.mixture_of(static_cast<std::int64_t>(m[0])).fine) {
    tau += weight * fine_mode_variances(shape, std::sin(theta), m);
  }
  // Below lmin, the harmonic sum and its remainder take in the fine summands.
  for (int i = 0; i < lane_count; ++i) {
    if (m[i] < static_cast<double>(part_.summed_modes()))
      tau[i] = aliases[i] + remainder_->variance(static_cast<int>(m[i]), theta);
  }
  return tau;
}

}  // namespace ringwalk
