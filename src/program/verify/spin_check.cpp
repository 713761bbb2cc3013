#include "program/verify/spin_check.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "program/verify/pixel_probe.hpp"
#include "ringwalk/model/covariance.hpp"
#include "ringwalk/plan/axes.hpp"
#include "ringwalk/sources/harmonic/coefficients.hpp"
#include "ringwalk/sources/harmonic/spin_sum.hpp"

namespace ringwalk {
namespace {

struct Site {
  std::int64_t pixel;
  double theta;  // from the nearer pole
  int side;
  double longitude;  // degrees
};

// The equator, a middle latitude, and the rings nearest the poles that are not summed directly
// anyway. The plan keeps only those.
std::vector<Site> sites_on_rings(RingPlan& plan, double least_sine) {
  const std::vector<RingPair> all = std::exchange(plan.ring_pairs, {});
  const auto far = std::ranges::count_if(
      all, [&](const RingPair& pair) { return std::sin(pair.theta) >= least_sine; });
  std::vector<Site> sites;
  for (std::int64_t i = 0; i < std::ssize(all); ++i) {
    if (i != 0 && i != far / 2 && i != far - 1) continue;
    const RingPair& pair = plan.ring_pairs.emplace_back(all[i]);
    for (int side = 0; side < 2; ++side) {
      if (pair.rings[side] == no_ring) continue;
      const Ring& ring = plan.grid.rings()[pair.rings[side]];
      sites.push_back({ring.offset, pair.on_pole ? 0 : pair.theta, side, ring.longitude(0)});
    }
  }
  return sites;
}

// Collective. The northernmost, the southernmost and two between.
std::vector<Site> sites_at_points(const Mesh& mesh, const ExactCheck& exact, const Ranks& world) {
  std::vector<Site> sites(4);
  world.on_root([&] {
    std::vector<TwoPixels> probes = exact.probes;
    std::ranges::sort(probes, {}, [&](const TwoPixels& two) { return mesh.latitudes[two[0]]; });
    for (std::size_t i = 0; i < sites.size(); ++i) {
      const std::int64_t point = probes[i * (probes.size() - 1) / (sites.size() - 1)][0];
      const double latitude = mesh.latitudes[point];
      sites[i] = {point, std::max(90 - std::abs(latitude), 0.0) * radians_per_degree,
                  latitude < 0 ? 1 : 0, mesh.longitudes[point]};
    }
  });
  world.broadcast_bytes(std::as_writable_bytes(std::span(sites)), 0);
  return sites;
}

}  // namespace

SpinCheck check_spin(const Design& design, std::uint64_t seed, const ExactCheck& exact,
                     const Ranks& world) {
  RingPlan plan = design.plans().front();
  const Field& field = design.field();
  const Components& components = field.spectrum.components();
  const std::int64_t lmax = plan.lmax();
  SpinSum spin(components, lmax);
  const std::vector<Site> sites = plan.hidden ? sites_at_points(*design.grid().mesh(), exact, world)
                                              : sites_on_rings(plan, spin.least_sine());

  const std::int64_t first = field.spin(0) > 0 ? 0 : 1;  // of the two components with a spin
  Ensemble ensemble = Axes(design).ensemble({0, 1});
  ensemble.layers = 1;
  const auto spin_variance = [&](Channel map) { return map_variance(field, {map.layer, first}); };
  ensemble.first_layer = std::ranges::max(field.channels(), {}, spin_variance).layer;

  std::vector<std::int64_t> pixels(sites.size());
  std::ranges::transform(sites, pixels.begin(), &Site::pixel);
  PixelProbe probe(pixels);
  const Design trimmed(design.grid(), {plan});
  const PixelProbe::Values made =
      probe.draw(*make_engine(trimmed, world, {seed, ensemble}), ensemble);

  AncestorBudget no_budget;
  Coefficients alm(seed, plan.bands, {0, lmax / lane_count + 1}, lmax + 1, lmax, no_budget);
  std::vector<Frame> fields(ensemble.size());
  for (std::int64_t map = 0; map < ensemble.size(); ++map) fields[map] = ensemble[map];
  alm.begin(fields);
  Coefficients::Scratch scratch;
  std::vector<std::array<double, 2>> sums(sites.size());
  for (std::int64_t m = 0; m <= lmax; ++m) {
    alm.draw(m, m, scratch);
    spin.begin(m);
    for (std::size_t i = 0; i < sites.size(); ++i) {
      if (i == 0 || sites[i].theta != sites[i - 1].theta) spin.move_to(sites[i].theta);
      const double turns = std::fmod(static_cast<double>(m) * sites[i].longitude / 360, 1);
      const auto wave = std::polar(m == 0 ? 1.0 : 2.0, 2 * std::numbers::pi * turns);
      for (int k = 0; k < 2; ++k) {
        const Components::Rule rule = components.rule(first + k);
        const auto g =
            spin.direct(rule, alm.of(rule.even.field, scratch), alm.of(rule.odd.field, scratch));
        sums[i][k] += (g[sites[i].side] * wave).real();
      }
    }
  }
  double largest = 0;
  for (std::size_t i = 0; i < sites.size(); ++i) {
    const std::size_t column = probe.column(sites[i].pixel);
    largest =
        std::max(std::hypot(made(first, column) - sums[i][0], made(first + 1, column) - sums[i][1]),
                 largest);
  }
  return {largest == 0 ? 0 : largest / std::sqrt(spin_variance({ensemble.first_layer})),
          plan.hidden ? 1e-7 : 1e-10};
}

}  // namespace ringwalk
