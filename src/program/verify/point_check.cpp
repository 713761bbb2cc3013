// The exact check at a mesh's own points.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "program/verify/exact_check.hpp"
#include "program/verify/stand_ins.hpp"
#include "ringwalk/engine/points/residual.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/model/grid/point_tree.hpp"
#include "ringwalk/model/spectrum/degree_sums.hpp"
#include "ringwalk/plan/band_grid.hpp"
#include "ringwalk/plan/close_pairs.hpp"
#include "ringwalk/plan/semivariance.hpp"

namespace ringwalk {
namespace {

constexpr double allowed_variance_error = 1e-4;
constexpr std::int64_t spread_pairs = 61;

// A point and its nearest neighbour, or the same point twice if it has none.
struct PointPair {
  TwoPixels points;
  std::array<double, 2> latitudes;
  std::array<double, 2> longitudes;
  double angle = 0;
};

// The closest, those nearest the hidden poles, and some from all over the mesh.
std::vector<PointPair> pairs_to_check(const Grid& grid) {
  const Mesh& mesh = *grid.mesh();
  std::vector<std::int64_t> unmasked;
  for (std::int64_t i = 0; i < mesh.size(); ++i) {
    if (!mesh.masked(i)) unmasked.push_back(i);
  }
  const PointTree tree(mesh.latitudes, mesh.longitudes);
  std::vector<std::int64_t> chosen;
  if (const auto closest = tree.closest_pair()) chosen.push_back((*closest)[0]);
  const Region cap = grid.region().value_or(Region{90, 0, 0});
  for (const double sign : {1, -1}) {
    if (const auto point =
            tree.nearest(direction_of(sign * cap.latitude, cap.longitude + (sign > 0 ? 0 : 180))))
      chosen.push_back(*point);
  }
  // The golden ratio keeps them out of step with the mesh's rows.
  const auto count = static_cast<double>(unmasked.size());
  for (std::int64_t i = 0; i < std::min(spread_pairs, std::ssize(unmasked)); ++i) {
    const double share = std::fmod(static_cast<double>(i) * std::numbers::phi, 1);
    chosen.push_back(
        unmasked[count <= spread_pairs ? i : static_cast<std::int64_t>(share * count)]);
  }
  std::vector<PointPair> pairs;
  for (const std::int64_t a : std::set(chosen.begin(), chosen.end())) {
    const std::int64_t b = tree.nearest(mesh.direction(a), same_point).value_or(a);
    pairs.push_back({{a, b},
                     {mesh.latitudes[a], mesh.latitudes[b]},
                     {mesh.longitudes[a], mesh.longitudes[b]},
                     angle_between(mesh.direction(a), mesh.direction(b))});
  }
  return pairs;
}

// Sums over the pairs of pixels of two stencils. A pair's moments depend only on its rings and on
// the columns between, so few of them are distinct.
class StencilSums {
 public:
  explicit StencilSums(const HiddenGrid& hidden) : hidden_(hidden) {}

  // The sums are numbered in the order in which they are added.
  void add(HiddenGrid::Position x, HiddenGrid::Position y) {
    std::map<std::size_t, double>& weights = sums_.emplace_back();
    const std::vector<Tap> others = taps_of(y);
    for (const auto& [a, weight] : taps_of(x)) {
      for (const auto& [b, other_weight] : others) {
        const std::int64_t lag = std::abs(a.index - b.index);
        const std::array key{std::min(a.ring, b.ring), std::max(a.ring, b.ring),
                             std::min(lag, hidden_.nlon - lag)};
        const auto [known, is_new] = numbers_.try_emplace(key, pairs.size());
        if (is_new) pairs.push_back({{key[0], 0}, {key[1], key[2]}});
        weights[known->second] += weight * other_weight;
      }
    }
  }

  [[nodiscard]] Moments sum(std::size_t number, std::span<const Moments> moments) const {
    Moments total;
    for (const auto& [pair, weight] : sums_[number])
      total += {weight * moments[pair].covariance, weight * moments[pair].semivariance};
    return total;
  }

  std::vector<PixelPair> pairs;

 private:
  using Tap = std::pair<Pixel, double>;

  [[nodiscard]] std::vector<Tap> taps_of(HiddenGrid::Position at) const {
    const auto first = static_cast<std::int64_t>(at.ring);
    const auto column = static_cast<std::int64_t>(at.column);
    std::vector<Tap> taps;
    for (int i = 0; i < hidden_.stencil.taps; ++i) {
      const std::int64_t turn = hidden_.turned(first + i) ? hidden_.nlon / 2 : hidden_.nlon;
      for (int j = 0; j < hidden_.stencil.taps; ++j) {
        taps.emplace_back(Pixel{hidden_.ring_of(first + i),
                                (column + j - hidden_.margin() + turn) % hidden_.nlon},
                          hidden_.stencil.weight(i, at.ring - static_cast<double>(first)) *
                              hidden_.stencil.weight(j, at.column - static_cast<double>(column)));
      }
    }
    return taps;
  }

  const HiddenGrid& hidden_;
  std::map<std::array<std::int64_t, 3>, std::size_t> numbers_;
  std::vector<std::map<std::size_t, double>> sums_;
};

// The ends of the probes, where pair i has the ends 2i and 2i + 1: each end with itself, and then
// each pair.
std::vector<TwoPixels> probe_ends(std::int64_t pairs) {
  std::vector<TwoPixels> ends(3 * pairs);
  for (std::int64_t end = 0; end < 2 * pairs; ++end) ends[end] = {end, end};
  for (std::int64_t i = 0; i < pairs; ++i) ends[2 * pairs + i] = {2 * i, 2 * i + 1};
  return ends;
}

// The hidden pixels' moments come from the walk's gains, and so not from the formulas that give s.
std::vector<PartMoments> walked_moments(const RingPlan& plan, const Ranks& world,
                                        std::span<const PointPair> pairs) {
  std::vector<double> latitudes;
  std::vector<double> longitudes;
  for (const PointPair& pair : pairs) {
    latitudes.insert(latitudes.end(), pair.latitudes.begin(), pair.latitudes.end());
    longitudes.insert(longitudes.end(), pair.longitudes.begin(), pair.longitudes.end());
  }
  const Residual residual(plan, 0, latitudes, longitudes, 0);
  const std::vector<TwoPixels> ends = probe_ends(std::ssize(pairs));
  StencilSums sums(*plan.hidden);
  for (const auto [a, b] : ends) sums.add(residual.position(a), residual.position(b));

  std::vector<PartMoments> parts = Implied(plan, world).parts(sums.pairs);
  for (std::size_t part = 0; part < parts.size(); ++part) {
    const std::vector<Moments> hidden = std::exchange(parts[part].pairs, {});
    // The weights of a stencil add up to 1, so only differences between hidden pixels count.
    const auto excess = [&](std::size_t probe) {
      return sums.sum(probe, hidden).semivariance -
             residual.covariance(part, ends[probe][0], ends[probe][1]);
    };
    for (std::size_t i = 0; const auto [a, b] : ends) {
      parts[part].pairs.push_back({sums.sum(i, hidden).covariance + residual.covariance(part, a, b),
                                   excess(i) - (excess(a) + excess(b)) / 2});
      ++i;
    }
  }
  return parts;
}

// Along a ring, the waves are longer than on the equator by 1/sin θ.
double band_error(const RingPlan& plan, std::span<const PointPair> pairs) {
  const CircleSpectrum spectrum(band_envelope(plan.field));
  const HiddenGrid& hidden = *plan.hidden;
  const double h = hidden.spacing();
  double largest = 0;
  for (const PointPair& pair : pairs) {
    const auto [ring, column] = hidden.position(pair.latitudes[0], pair.longitudes[0]);
    largest = std::max(largest, std::hypot(spectrum.error(hidden.stencil, h, std::fmod(ring, 1)),
                                           spectrum.error(hidden.stencil, h * std::sin(h * ring),
                                                          std::fmod(column, 1))));
  }
  return largest;
}

// `moments` are those of the pairs.
std::optional<RoughestPair> roughest_points(const Spectrum& spectrum,
                                            std::span<const PointPair> pairs,
                                            std::span<const Moments> moments) {
  std::optional<RoughestPair> worst;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const auto [points, latitudes, longitudes, angle] = pairs[i];
    if (angle == 0) continue;
    const double error = moments[i].semivariance / semivariance(spectrum, angle) - 1;
    if (worst && std::abs(error) <= std::abs(worst->error)) continue;
    worst = {points, angle, error,
             fmt::format("the mean squared difference of points {} and {}, {:.4g} km apart, is "
                         "{:.2f}% too {}, and {:g}% is allowed",
                         points[0], points[1], earth_radius_km * angle, 100 * std::abs(error),
                         error < 0 ? "small" : "large", 100 * allowed_point_roughness),
             !(std::abs(error) <= allowed_point_roughness)};
  }
  return worst;
}

std::string point_advice(const Design& design, const std::optional<RoughestPair>& pair) {
  const RingPlan& plan = design.plans().front();
  if (plan.walks.empty()) return "none is needed: the field has a band limit";
  const double spacing = earth_radius_km * plan.hidden->spacing();
  const double needed = pair ? resolution_km_for(plan.field, pair->angle) : spacing;
  const double finer = with_three_digits(0.75 * std::min(needed, spacing), std::floor);
  if (finer < limits::finest_resolution_km)
    return "there is none within the limit on resolution_km";
  return fmt::format("lower grid.resolution_km from {} to {}", *design.grid().resolution_km(),
                     finer);
}

}  // namespace

ExactCheck check_mesh(const Design& design, const Ranks& world) {
  std::vector<PointPair> pairs;
  world.on_root([&] {
    pairs = pairs_to_check(design.grid());
    if (pairs.empty()) throw InputError("every point of the grid is masked");
  });
  pairs.resize(world.broadcast(std::ssize(pairs)));
  world.broadcast_bytes(std::as_writable_bytes(std::span(pairs)), 0);
  const std::vector<TwoPixels> ends = probe_ends(std::ssize(pairs));

  const Design scalar = scalar_stand_in(design);
  const Field& field = scalar.field();
  const bool walked = !scalar.plans().front().walks.empty();
  ExactCheck check{field.spectrum.variance()};
  if (walked) check.parts = walked_moments(scalar.plans().front(), world, pairs);
  for (const BandPart& band : scalar.plans().back().bands) {
    PartMoments& part = check.parts.emplace_back(PartMoments{model_decay(field, band.terms), {}});
    for (const auto [a, b] : ends) {
      const double angle = a == b ? 0 : pairs[a / 2].angle;
      part.pairs.push_back({legendre_series(band.power, angle), semivariance(band.power, angle)});
    }
  }
  const RingPlan& bands = design.plans().back();
  world.together(
      [&] { check.interpolation_error = bands.bands.empty() ? 0 : band_error(bands, pairs); });

  const std::vector<Moments> moments = whole_field(check.parts);
  const std::vector<PartMoments> all = check.parts;
  for (PartMoments& part : check.parts) part.pairs.clear();
  for (std::size_t i = 0; i < ends.size(); ++i) {
    const auto [a, b] = ends[i];
    const TwoPixels points{pairs[a / 2].points[a % 2], pairs[b / 2].points[b % 2]};
    if (std::ranges::count(check.probes, points) > 0) continue;  // a point may be in several pairs
    check.probes.push_back(points);
    for (std::size_t part = 0; part < all.size(); ++part)
      check.parts[part].pairs.push_back(all[part].pairs[i]);
    if (a != b) continue;
    const double implied = moments[i].covariance;
    check.pairs.push_back({"variance", points, 0, check.variance, implied,
                           std::abs(implied / check.variance - 1), allowed_variance_error});
  }
  if (walked)
    check.roughness = roughest_points(field.spectrum, pairs, std::span(moments).last(pairs.size()));
  check.advice = point_advice(design, check.roughness);
  return check;
}

}  // namespace ringwalk
