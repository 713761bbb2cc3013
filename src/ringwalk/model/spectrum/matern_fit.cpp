#include "ringwalk/model/spectrum/matern_fit.hpp"

#include <algorithm>
#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <numbers>
#include <tuple>

#include "ringwalk/error.hpp"

namespace ringwalk {
namespace {

constexpr double allowed_error = 0.0097;  // 1%, less what the sampling of degrees can miss
constexpr double least_tolerance =
    5e-5;  // of a graded fit, where all the variance is still to come

// Zero number n of J_(β−1), between two of J_β. Boost's own search fails for some negative orders.
double bessel_zero(double beta, int n) {
  using boost::math::cyl_bessel_j;
  using boost::math::cyl_bessel_j_zero;
  const auto f = [&](double x) {
    return 2 * beta * cyl_bessel_j(beta, x) - x * cyl_bessel_j(beta + 1, x);
  };
  std::uintmax_t iterations = 200;
  return boost::math::tools::toms748_solve(
             f, n == 1 ? std::sqrt(beta) : cyl_bessel_j_zero(beta, n - 1),
             cyl_bessel_j_zero(beta, n), boost::math::tools::eps_tolerance<double>(), iterations)
      .first;
}

// With β = M − α and t = scale · sinh²(s/2),
//   (κ² + k)^−α ∝ ∫ t^(β−1) (κ² + t + k)^−M dt = ∫ s^(2β−1) (an even, analytic function) ds.
// For this weight, the counterpart of the midpoint rule has its nodes at Bessel's zeros, which
// `zeros` keeps from call to call.
std::vector<FineSummand> quadrature(const Matern& model, double scale, double spacing, double top,
                                    std::vector<double>& zeros) {
  const double order = std::ceil(model.alpha);
  const double beta = order - model.alpha;
  std::vector<FineSummand> summands;
  for (std::size_t n = 0; summands.empty() || summands.back().shape.shift < top; ++n) {
    if (n == zeros.size()) zeros.push_back(bessel_zero(beta, static_cast<int>(n) + 1));
    const double zero = zeros[n];
    const double half_s = spacing * zero / (2 * std::numbers::pi);
    const double density = std::pow(std::sinh(half_s), 2 * beta - 1) * std::cosh(half_s);
    summands.push_back({{model.shift + scale * std::pow(std::sinh(half_s), 2), order},
                        density / (zero * std::pow(boost::math::cyl_bessel_j(beta, zero), 2))});
  }
  return summands;
}

void scale_to_variance(std::vector<FineSummand>& summands, double variance, std::int64_t lmin) {
  double sum = 0;
  for (const auto& [shape, weight] : summands) sum += weight * shape.variance(lmin);
  for (FineSummand& summand : summands) summand.weight *= variance / sum;
}

double largest_error(const Matern& model, const std::vector<FineSummand>& summands, double lowest,
                     double degree) {
  double largest = 0;
  // Steps of 3% are single degrees only below l = 33, so count them from the lowest.
  for (double above = std::floor(std::max(degree - lowest, 0.0)); above >= 0;
       above = std::min(above - 1, std::floor(above * 0.97))) {
    const double l = lowest + above;
    double power = 0;
    for (const auto& [shape, weight] : summands) power += weight * shape.power(l);
    largest = std::max(largest, std::abs(power / model.power(l) - 1));
  }
  return largest;
}

// The same quadrature, with a spacing that grows from `near` to `far` over the first few nodes. Its
// t is in units of the scale, and its weights are absolute: y^−α ≈ Σ weight · (y + t)^−M.
class GradedRules {
 public:
  struct Node {
    double t;
    double weight;
  };

  explicit GradedRules(double alpha)
      : beta_(std::ceil(alpha) - alpha),
        norm_(std::tgamma(std::ceil(alpha)) / (std::tgamma(beta_) * std::tgamma(alpha))) {}

  std::vector<Node> operator()(double near, double far, double top) {
    constexpr double close_nodes = 3;
    std::vector<Node> nodes;
    while (nodes.empty() || nodes.back().t < top) {
      const auto [x, weight] = unit_node(nodes.size());
      const double bend = std::tanh(x / close_nodes);
      const double half_s = (far * x - (far - near) * close_nodes * bend) / 2;
      const double ds = far - (far - near) * (1 - bend * bend);
      const double t = std::pow(std::sinh(half_s), 2);
      nodes.push_back({t, weight * std::pow(t, beta_) / std::tanh(half_s) * ds});
    }
    return nodes;
  }

 private:
  // Of Bessel's rule with a spacing of 1.
  Node unit_node(std::size_t n) {
    using std::numbers::pi;
    if (n == unit_.size()) {
      const double zero = bessel_zero(beta_, static_cast<int>(n) + 1);
      unit_.push_back(
          {zero / pi,
           2 * norm_ / (pi * zero * std::pow(boost::math::cyl_bessel_j(beta_, zero), 2))});
    }
    return unit_[n];
  }

  double beta_;
  double norm_;
  std::vector<Node> unit_;
};

// Where a graded rule is tried: at y = κ² + k, in units of its value at the lowest degree.
struct FitProbe {
  double y;
  double inverse_power;  // y^α
  double tolerance;
};

struct Misfit {
  double error = 0;
  double of_tolerance = 0;
};

// The largest at any probe, or the first that is beyond `enough` of its tolerance.
Misfit misfit_of(std::span<const GradedRules::Node> nodes, double scale, double alpha,
                 std::span<const FitProbe> probes, double enough) {
  const auto order = static_cast<int>(std::ceil(alpha));
  const double unit = std::pow(scale, order - alpha);
  Misfit largest;
  for (const auto& [y, inverse_power, tolerance] : probes) {
    double power = 0;
    for (const auto& [t, weight] : nodes) {
      const double factor = 1 / (y + scale * t);
      double summand = weight;
      for (int i = 0; i < order; ++i) summand *= factor;
      power += summand;
    }
    const double error = std::abs(unit * power * inverse_power - 1);
    largest = {std::max(largest.error, error), std::max(largest.of_tolerance, error / tolerance)};
    if (largest.of_tolerance > enough) break;
  }
  return largest;
}

}  // namespace

// A search over a fixed set of rules, not an optimiser, so that every machine finds the same one:
// the fewest walked summands within the allowed error, then the smallest error.
MaternFit even_fit(const Matern& model, std::int64_t lmin, double fitted_degree,
                   double fine_degree) {
  // No summand is needed for a scale much longer than that of the lowest degree.
  const double longest = model.shift + static_cast<double>(lmin * (lmin + 1));
  // The variance beyond t falls as t^−ν; leave out a millionth of it.
  const double top = std::max(longest, 1.0) * std::pow(1e6, 1 / (model.alpha - 1)) +
                     100 * (model.shift + fine_degree * fine_degree);
  const double variance = model.variance(lmin);
  std::vector<double> zeros;
  MaternFit best;
  for (int twentieths = 80; twentieths >= 24; --twentieths) {
    for (int half_octaves = 0; half_octaves <= 10; ++half_octaves) {
      MaternFit fit{quadrature(model, longest * std::exp2(-half_octaves / 2.0), twentieths / 20.0,
                               top, zeros)};
      const auto walked = [&](const FineSummand& summand) {
        return summand.shape.shift < fine_degree * fine_degree;
      };
      fit.walked = std::max<std::int64_t>(1, std::ranges::count_if(fit.summands, walked));
      if (fit.walked > best.walked) break;
      scale_to_variance(fit.summands, variance, lmin);
      fit.error = largest_error(model, fit.summands, static_cast<double>(lmin), fitted_degree);
      if (fit.error <= allowed_error &&
          std::tie(fit.walked, fit.error) < std::tie(best.walked, best.error))
        best = fit;
    }
  }
  if (best.summands.empty())
    throw RunError("found no Markov fit to this Matérn spectrum within 1%");
  return best;
}

// The same search, with the error measured against a tolerance that rises with the degree.
MaternFit graded_fit(const Matern& model, std::int64_t lmin, std::int64_t lowest_mode,
                     double fine_degree) {
  const double nu = model.alpha - 1;
  const auto y_of = [&](std::int64_t l) { return model.shift + static_cast<double>(l * (l + 1)); };
  const double unit = y_of(std::max(lmin, lowest_mode));
  const double longest = y_of(lmin) / unit;
  const double fine = (fine_degree * fine_degree - model.shift) / unit;
  // The degrees beyond y hold a share (y/longest)^−ν of the variance.
  const double top = longest * std::pow(1e6, 1 / nu) + 1e4 * std::max(fine, 1.0);
  std::vector<FitProbe> probes;
  for (int i = 0; std::exp(i / 8.0) < top / 300; ++i) {
    const double y = std::exp(i / 8.0);
    probes.push_back({y, std::pow(y, model.alpha),
                      std::min(allowed_error, least_tolerance * std::pow(y / longest, nu))});
  }

  GradedRules rules(model.alpha);
  MaternFit best{.summands = {}, .tolerance = probes[0].tolerance};
  double best_misfit = 1;
  for (int tenths = 32; tenths >= 10; --tenths) {
    for (int near = 10; near >= 4; --near) {
      const auto nodes = rules(tenths * near / 100.0, tenths / 10.0, 8 * top);
      for (int half_octaves = -2; half_octaves <= 6; ++half_octaves) {
        const double scale = std::exp2(-half_octaves / 2.0);
        const auto below = [&](double y) {
          return std::ranges::count_if(nodes, [&](const auto& n) { return scale * n.t < y; });
        };
        const std::int64_t walked = std::max<std::int64_t>(1, below(fine));
        if (walked > best.walked) break;
        const auto used = std::span(nodes).first(std::min(below(top) + 1, std::ssize(nodes)));
        const double enough = walked < best.walked ? 1 : best_misfit;
        const Misfit misfit = misfit_of(used, scale, model.alpha, probes, enough);
        if (misfit.of_tolerance >= enough) continue;
        best_misfit = misfit.of_tolerance;
        best = {{}, walked, misfit.error, best.tolerance};
        const double order = std::ceil(model.alpha);
        for (const auto& [t, weight] : used) {
          best.summands.push_back({{model.shift + unit * scale * t, order},
                                   weight * std::pow(unit * scale, order - model.alpha)});
        }
      }
    }
  }
  if (best.summands.empty())
    throw RunError("found no Markov fit to this Matérn spectrum within 1%");
  if (lowest_mode <= lmin) scale_to_variance(best.summands, model.variance(lmin), lmin);
  return best;
}

}  // namespace ringwalk
