#include "program/verify/exact_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ringwalk/error.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/plan/modes.hpp"

namespace ringwalk {
namespace {

constexpr double rounding = 1e-8;

// The share of the variance that is not walked, on the ring where it is largest. It comes from the
// tail's formula and not from the filter, whose faults it must not excuse.
double unwalked_share(Design design) {
  if (!design.tail && !design.unwalked_peaks().empty()) return 1;  // the formula may diverge
  design.tail = true;
  const auto first_wavenumber = [&](std::int64_t step) {
    return static_cast<double>(design.last_mode(step) + 1) / std::sin(design.steps[step].theta);
  };
  std::int64_t worst = 0;
  for (std::int64_t step = 1; step < std::ssize(design.steps); ++step) {
    if (first_wavenumber(step) < first_wavenumber(worst)) worst = step;
  }
  design.last_modes = {design.last_mode(worst)};
  design.steps = {design.steps[worst]};
  design.steps[0].ring_sizes = {1, 1};
  double variance = 0;
  for (std::size_t part = 0; part < design.walks.size(); ++part) {
    variance += Tail(design, part).bin_variance(0, 0, 0)[0];
    for (const auto& [shape, weight] : design.walks[part].mixture.fine)
      variance += weight * shape.variance();
  }
  const double share = variance / design.spectrum.variance();
  return share <= 1 ? share : 1;
}

// What the Matérn fits can be off by in a covariance. A graded fit's tolerance rises as the
// variance that is left falls, so that each e-fold of that adds as much, until it reaches 1%.
double fit_allowance(const Design& design) {
  double largest = 0;
  for (const WalkedPart& part : design.walks) {
    const double tolerance = part.mixture.tolerance;
    if (part.mixture.fit_error > 0)
      largest = std::max(largest, tolerance * (1 + std::log(Mixture().tolerance / tolerance)));
  }
  return std::min(largest, design.fit_error());
}

// The share of the variance that the modes below lmin can have beyond their harmonic sum.
double remainder_share(const Design& design) {
  double variance = 0;
  for (const WalkedPart& part : design.walks) {
    if (part.lmin > 0) variance += part.mixture.variance_from(design.low_mode_degree() / 2);
  }
  return variance / design.spectrum.variance();
}

// For order 1, mode m has a covariance of about weight · exp(−m Δθ)/(4πm) or less, and that of the
// degrees above l in a low mode is a wave under C_l/(2π² Δθ sin θ). Other components lose less than
// their variance above m_max.
double dropped_covariance_of_order_one(const Design& design, const PixelPair& pair) {
  using std::numbers::pi;
  const double a = design.grid.rings()[pair.a.ring].colatitude;
  const double b = design.grid.rings()[pair.b.ring].colatitude;
  const double distance = std::abs(a - b);
  const auto m = static_cast<double>(design.m_max + 1);
  double sum = 0;
  for (const WalkedPart& part : design.walks) {
    for (const auto& [p, weight] : part.mixture.components) {
      sum += weight * (p.order() > 1
                           ? p.variance(design.m_max + 1)
                           : std::exp(-m * distance) / (-std::expm1(-distance) * 2 * pi * m));
    }
    for (const auto& [shape, weight] : part.mixture.fine) sum += weight * shape.variance();
    if (part.lmin == 0) continue;
    sum += static_cast<double>(part.lmin) *
           part.mixture.power(static_cast<double>(design.low_mode_degree())) /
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

// `moments` are those of `pairs`, which join neighbouring rings.
std::optional<Roughness> worst_roughness(const Design& design, std::span<const PixelPair> pairs,
                                         std::span<const Moments> moments) {
  const std::vector<Neighbours> neighbours = neighbouring_rings(design.grid);
  std::optional<Roughness> worst;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const double model = semivariance(design.spectrum, angle_between(design.grid, pairs[i]));
    // A field of degree 0 alone is constant.
    const double error = model > 0 ? moments[i].semivariance / model - 1 : 0;
    if (!worst || !(std::abs(error) <= std::abs(worst->error)))
      worst = {*std::ranges::find(neighbours, pairs[i].a.ring, &Neighbours::north), error};
  }
  return worst;
}

std::vector<PixelPair> telling_pairs(const Design& design) {
  std::vector<PixelPair> pairs = neighbour_pairs(design.grid);
  if (const std::optional<Roughness> estimate = estimated_roughness(design)) {
    const PixelPair pair{{estimate->rings.north, 0}, {estimate->rings.south, 0}, pairs[0].region};
    if (std::ranges::count(pairs, pair.a, &PixelPair::a) == 0) pairs.push_back(pair);
  }
  return pairs;
}

}  // namespace

const Comparison& ExactCheck::worst() const {
  return *std::ranges::max_element(pairs, {}, &Comparison::error);
}

bool ExactCheck::explained() const {
  return std::ranges::all_of(pairs, [](const Comparison& c) { return c.error <= c.allowed; });
}

// The default m_max rests on an estimate, which this leaves room for.
bool ExactCheck::too_rough(const Design& design) const {
  return design.tail && roughness && !(std::abs(roughness->error) <= 1.1 * allowed_roughness);
}

bool ExactCheck::passed(const Design& design) const {
  return explained() && !(design.grid.kind() == Grid::Kind::rings && too_rough(design));
}

std::string ExactCheck::advice(const Design& design) const {
  const std::int64_t half_ring = design.grid.longest_circle() / 2;
  if (const auto remedy = too_rough(design) ? roughness_remedy(design) : std::nullopt)
    return *remedy;
  const bool smooth = !roughness || std::abs(roughness->error) <= allowed_roughness;
  if (design.walks.empty() || (worst().error < rounding && smooth))
    return "none is needed: the error is at the level of rounding";
  if (!design.tail && std::isfinite(design.spectrum.variance())) {
    return design.m_max >= half_ring
               ? "set modes.tail to true"
               : fmt::format("set modes.tail to true and modes.m_max to {}", half_ring);
  }
  if (smooth && design.fit_error() > 0 &&
      worst().angle > 4 * std::numbers::pi / static_cast<double>(design.m_max)) {
    return "use a whole spectrum.matern.nu, which needs no fit";
  }
  if (design.m_max == limits::m_max) return "there is none, as modes.m_max is at its limit";
  return fmt::format("raise modes.m_max from {} to {}, which takes up to twice the time",
                     design.m_max, std::clamp<std::int64_t>(2 * design.m_max, 1, limits::m_max));
}

ExactCheck check_exactly(const Design& design, const Implied& implied, const Ranks& world) {
  // Order 1 has an infinite variance, and is comparable only between different rings.
  const bool order_one = std::isinf(design.spectrum.variance());
  std::vector<PixelPair> pairs = probe_pairs(design.grid);
  const std::size_t first_neighbours = pairs.size();
  if (!order_one) std::ranges::copy(telling_pairs(design), std::back_inserter(pairs));
  const std::vector<PartMoments> parts = implied.parts(pairs);
  const std::vector<Moments> moments = whole_field(parts);

  ExactCheck check{{}, {}, order_one ? moments.front().covariance : design.spectrum.variance()};
  check.roughness = worst_roughness(design, std::span(pairs).subspan(first_neighbours),
                                    std::span(moments).subspan(first_neighbours));
  for (const PartMoments& part : parts) check.parts.push_back({part.decay, {}});

  const double share = order_one ? 0 : unwalked_share(design);
  const double remainder = order_one ? 0 : remainder_share(design);
  const std::int64_t fewest_modes = design.last_mode(std::ssize(design.steps) - 1) + 1;
  const double within_ring = design.tail ? std::min(1.5, 10 / std::pow(fewest_modes, 2)) : 1.5;
  std::vector<double> angles;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const bool one_ring = pairs[i].a.ring == pairs[i].b.ring;
    if (order_one && one_ring) continue;
    const double explained =
        order_one ? 2 * dropped_covariance_of_order_one(design, pairs[i]) / check.variance
                  : (one_ring ? within_ring * share + 0.01 * remainder : 1.5 * share + remainder);
    angles.push_back(rounded(angle_between(design.grid, pairs[i])));
    check.pairs.push_back({pairs[i], angles.back(), 0, moments[i].covariance, 0,
                           rounding + fit_allowance(design) + explained});
    for (std::size_t p = 0; p < parts.size(); ++p)
      check.parts[p].pairs.push_back(parts[p].pairs[i]);
  }
  if (check.pairs.empty())
    throw InputError("a field of order 1 can be verified only between rings; use two or more");

  const std::vector<double> model = model_covariances(design.spectrum, angles, world);
  for (std::size_t i = 0; i < model.size(); ++i) {
    check.pairs[i].model = model[i];
    check.pairs[i].error = std::abs(check.pairs[i].implied - model[i]) / check.variance;
  }
  return check;
}

}  // namespace ringwalk
