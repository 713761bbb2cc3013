// The exact check on a grid of rings.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "program/verify/exact_check.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/plan/low_modes.hpp"
#include "ringwalk/plan/modes.hpp"

namespace ringwalk {
namespace {

constexpr double rounding = 1e-8;

// The share of the variance that is not walked, on the ring where it is largest. It comes from the
// tail's formula and not from the filter, whose faults it must not excuse.
double unwalked_share(RingPlan plan) {
  if (!plan.tail && !plan.unwalked_peaks().empty()) return 1;  // the formula may diverge
  plan.tail = true;
  const auto first_wavenumber = [&](std::int64_t ring_pair) {
    return static_cast<double>(plan.last_mode(ring_pair) + 1) /
           std::sin(plan.ring_pairs[ring_pair].theta);
  };
  std::int64_t worst = 0;
  for (std::int64_t ring_pair = 1; ring_pair < std::ssize(plan.ring_pairs); ++ring_pair) {
    if (first_wavenumber(ring_pair) < first_wavenumber(worst)) worst = ring_pair;
  }
  plan.last_modes = {plan.last_mode(worst)};
  plan.ring_pairs = {plan.ring_pairs[worst]};
  plan.ring_pairs[0].ring_sizes = {1, 1};
  double variance = 0;
  for (std::size_t part = 0; part < plan.walks.size(); ++part) {
    variance += Tail(plan, part).bin_variance(0, 0, 0)[0];
    for (const auto& [shape, weight] : plan.walks[part].mixture.fine)
      variance += weight * shape.variance();
  }
  const double share = variance / plan.field.spectrum.variance();
  return share <= 1 ? share : 1;
}

// What the Matérn fits can be off by in a covariance. A graded fit's tolerance rises as the
// variance that is left falls, so that each e-fold of that adds as much, until it reaches 1%.
double fit_allowance(const RingPlan& plan) {
  double largest = 0;
  for (const WalkedPart& part : plan.walks) {
    const double tolerance = part.mixture.tolerance;
    if (part.mixture.fit_error > 0)
      largest = std::max(largest, tolerance * (1 + std::log(Mixture().tolerance / tolerance)));
  }
  return std::min(largest, plan.fit_error());
}

// The share of the variance that the modes below lmin can have beyond their harmonic sum.
double remainder_share(const RingPlan& plan) {
  double variance = 0;
  for (const WalkedPart& part : plan.walks) {
    if (part.lmin > 0) variance += part.mixture.variance_from(low_mode_degree(plan) / 2);
  }
  return variance / plan.field.spectrum.variance();
}

// Along a ring, a fine summand is correlated as it would be along a straight line. That is off by
// a share that falls as the square of the ring's length in correlation lengths, whatever m_max is.
double ring_curvature_share(const RingPlan& plan, const PixelPair& pair) {
  const Ring& ring = plan.grid.rings()[pair.a.ring];
  if (ring.on_pole()) return 0;
  if (pair.a == pair.b) return std::min(short_ring_error(plan, ring), allowed_short_ring_error);
  const double squared_sine = std::pow(std::sin(ring.colatitude), 2);
  double variance = 0;
  for (const WalkedPart& part : plan.walks) {
    for (const auto& [shape, weight] : part.mixture.fine)
      variance += weight * shape.variance() * std::min(1.0, 0.25 / (shape.shift * squared_sine));
  }
  return variance / plan.field.spectrum.variance();
}

// For order 1, mode m has a covariance of about weight · exp(−m Δθ)/(4πm) or less, and that of the
// degrees above l in a low mode is a wave under C_l/(2π² Δθ sin θ). Other summands lose less than
// their variance above m_max.
double dropped_covariance_of_order_one(const RingPlan& plan, const PixelPair& pair) {
  using std::numbers::pi;
  const double a = plan.grid.rings()[pair.a.ring].colatitude;
  const double b = plan.grid.rings()[pair.b.ring].colatitude;
  const double distance = std::abs(a - b);
  const auto m = static_cast<double>(plan.m_max + 1);
  double sum = 0;
  for (const WalkedPart& part : plan.walks) {
    for (const auto& [p, weight] : part.mixture.summands) {
      sum += weight * (p.order() > 1
                           ? p.variance(plan.m_max + 1)
                           : std::exp(-m * distance) / (-std::expm1(-distance) * 2 * pi * m));
    }
    for (const auto& [shape, weight] : part.mixture.fine) sum += weight * shape.variance();
    if (part.lmin == 0) continue;
    sum += static_cast<double>(part.lmin) *
           part.mixture.power(static_cast<double>(low_mode_degree(plan))) /
           (pi * pi * distance * std::sqrt(std::sin(a) * std::sin(b)));
  }
  return sum;
}

// Each distinct angle is evaluated once, by one rank.
std::vector<double> model_covariances(const Spectrum& spectrum, const std::vector<double>& angles,
                                      const Ranks& world) {
  std::vector<double> distinct = angles;
  std::ranges::sort(distinct);
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  std::vector<double> values(distinct.size());
  world.together([&] {
    const Range own = Range{0, std::ssize(distinct)}.part(world.rank(), world.size());
    std::ranges::copy(spectrum.covariance(std::span(distinct).subspan(own.begin, own.size())),
                      values.begin() + own.begin);
  });
  world.sum(values);

  std::vector<double> covariances(angles.size());
  std::ranges::transform(angles, covariances.begin(), [&](double angle) {
    return values[std::ranges::lower_bound(distinct, angle) - distinct.begin()];
  });
  return covariances;
}

// Angles that differ only by rounding become equal.
double rounded(double angle) {
  return std::min(std::round(angle * 0x1p46) / 0x1p46, std::numbers::pi);
}

// The default m_max rests on an estimate, which this leaves room for.
bool too_rough(const RingPlan& plan, double error) {
  return plan.tail && !(std::abs(error) <= 1.1 * allowed_roughness);
}

std::string ring_advice(const RingPlan& plan, const ExactCheck& check) {
  const double roughness = check.roughness ? check.roughness->error : 0;
  const std::int64_t half_ring = plan.grid.longest_circle() / 2;
  if (const auto remedy = too_rough(plan, roughness) ? roughness_remedy(plan) : std::nullopt)
    return *remedy;
  const bool smooth = std::abs(roughness) <= allowed_roughness;
  if (plan.walks.empty() || (check.worst().error < rounding && smooth))
    return "none is needed: the error is at the level of rounding";
  if (!plan.tail && std::isfinite(plan.field.spectrum.variance())) {
    return plan.m_max >= half_ring
               ? "set modes.tail to true"
               : fmt::format("set modes.tail to true and modes.m_max to {}", half_ring);
  }
  if (smooth && plan.fit_error() > 0 &&
      check.worst().angle > 4 * std::numbers::pi / static_cast<double>(plan.m_max)) {
    return "use a whole spectrum.matern.nu, which needs no fit";
  }
  if (plan.m_max == limits::m_max) return "there is none, as modes.m_max is at its limit";
  return fmt::format("raise modes.m_max from {} to {}, which takes up to twice the time",
                     plan.m_max, std::clamp<std::int64_t>(2 * plan.m_max, 1, limits::m_max));
}

// `moments` are those of `pairs`, which join neighbouring rings. A regular grid is too rough only
// with a low m_max, which like a missing tail is the user's choice, and so it does not fail.
std::optional<RoughestPair> worst_roughness(const RingPlan& plan, std::span<const PixelPair> pairs,
                                            std::span<const Moments> moments) {
  const std::vector<Neighbours> neighbours = neighbouring_rings(plan.grid);
  std::optional<Roughness> worst;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const double model = semivariance(plan.field.spectrum, angle_between(plan.grid, pairs[i]));
    // A field of degree 0 alone is constant.
    const double error = model > 0 ? moments[i].semivariance / model - 1 : 0;
    if (!worst || !(std::abs(error) <= std::abs(worst->error)))
      worst = {*std::ranges::find(neighbours, pairs[i].a.ring, &Neighbours::north), error};
  }
  if (!worst) return std::nullopt;
  const bool excessive = too_rough(plan, worst->error);
  const PixelPair pair{{worst->rings.north, 0}, {worst->rings.south, 0}};
  return RoughestPair{
      places_of(plan.grid, pair), worst->rings.gap.angle, worst->error,
      describe_roughness(plan.grid, *worst) +
          (excessive ? fmt::format(", and {:g}% is allowed", 100 * allowed_roughness) : ""),
      excessive && plan.grid.kind() == Grid::Kind::rings};
}

std::vector<PixelPair> neighbours_to_check(const RingPlan& plan) {
  std::vector<PixelPair> pairs = neighbour_pairs(plan.grid);
  if (const std::optional<Roughness> estimate = estimated_roughness(plan)) {
    const PixelPair pair{{estimate->rings.north, 0}, {estimate->rings.south, 0}, pairs[0].region};
    if (std::ranges::count(pairs, pair.a, &PixelPair::a) == 0) pairs.push_back(pair);
  }
  return pairs;
}

}  // namespace

ExactCheck check_rings(const RingPlan& plan, const Implied& implied, const Ranks& world) {
  // Order 1 has an infinite variance, and is comparable only between different rings.
  const bool order_one = std::isinf(plan.field.spectrum.variance());
  std::vector<PixelPair> pairs = probe_pairs(plan.grid);
  const std::size_t first_neighbours = pairs.size();
  if (!order_one) std::ranges::copy(neighbours_to_check(plan), std::back_inserter(pairs));
  const std::vector<PartMoments> parts = implied.parts(pairs);
  const std::vector<Moments> moments = whole_field(parts);

  ExactCheck check{order_one ? moments.front().covariance : plan.field.spectrum.variance()};
  check.roughness = worst_roughness(plan, std::span(pairs).subspan(first_neighbours),
                                    std::span(moments).subspan(first_neighbours));
  for (const PartMoments& part : parts) check.parts.push_back({part.decay, {}});

  const double share = order_one ? 0 : unwalked_share(plan);
  const double remainder = order_one ? 0 : remainder_share(plan);
  const std::int64_t fewest_modes = plan.last_mode(std::ssize(plan.ring_pairs) - 1) + 1;
  const double within_ring = plan.tail ? std::min(1.5, 10 / std::pow(fewest_modes, 2)) : 1.5;
  std::vector<double> angles;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const bool one_ring = pairs[i].a.ring == pairs[i].b.ring;
    if (order_one && one_ring) continue;
    const double explained =
        order_one
            ? 2 * dropped_covariance_of_order_one(plan, pairs[i]) / check.variance
            : (one_ring
                   ? within_ring * share + 0.01 * remainder + ring_curvature_share(plan, pairs[i])
                   : 1.5 * share + remainder);
    angles.push_back(rounded(angle_between(plan.grid, pairs[i])));
    check.probes.push_back(places_of(plan.grid, pairs[i]));
    check.pairs.push_back({pairs[i].region, check.probes.back(), angles.back(), 0,
                           moments[i].covariance, 0, rounding + fit_allowance(plan) + explained});
    for (std::size_t p = 0; p < parts.size(); ++p)
      check.parts[p].pairs.push_back(parts[p].pairs[i]);
  }
  if (check.pairs.empty())
    throw InputError("a field of order 1 can be verified only between rings; use two or more");

  const std::vector<double> model = model_covariances(plan.field.spectrum, angles, world);
  for (std::size_t i = 0; i < model.size(); ++i) {
    check.pairs[i].model = model[i];
    check.pairs[i].error = std::abs(check.pairs[i].implied - model[i]) / check.variance;
  }
  check.advice = ring_advice(plan, check);
  return check;
}

}  // namespace ringwalk
