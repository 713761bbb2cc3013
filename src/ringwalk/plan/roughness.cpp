#include "ringwalk/plan/roughness.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace ringwalk {
namespace {

// Among neighbours that lie equally far apart, to 2%, the tail is worst for those nearest the
// equator, and the modes below lmin are for those nearest a pole.
std::vector<Neighbours> roughest_candidates(const Grid& grid, bool low_modes) {
  std::map<std::int64_t, std::vector<Neighbours>> by_distance;
  for (const Neighbours& rings : neighbouring_rings(grid))
    by_distance[std::llround(std::log(rings.gap.angle) / 0.02)].push_back(rings);
  std::vector<Neighbours> chosen;
  for (const auto& [distance, alike] : by_distance) {
    const auto [least, most] = std::ranges::minmax(alike, {}, &Neighbours::mercator_distance);
    chosen.push_back(least);
    if (low_modes && alike.size() > 1) chosen.push_back(most);
  }
  return chosen;
}

}  // namespace

std::vector<Neighbours> neighbouring_rings(const Grid& grid) {
  const std::vector<Ring>& rings = grid.rings();
  std::vector<std::int64_t> order(rings.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::int64_t i) { return rings[i].colatitude; });

  std::vector<Neighbours> pairs;
  for (std::size_t i = 1; i < order.size(); ++i) {
    const Ring& north = rings[order[i - 1]];
    const Ring& south = rings[order[i]];
    const double angle = south.colatitude - north.colatitude;
    const double sine =
        north.on_pole() || south.on_pole()
            ? 0
            : angle / std::log(std::tan(south.colatitude / 2) / std::tan(north.colatitude / 2));
    pairs.push_back({order[i - 1], order[i], {angle, sine}});
  }
  return pairs;
}

RoughnessEstimate::RoughnessEstimate(const Spectrum& spectrum, const Grid& grid,
                                     std::vector<WalkedPart> walks)
    : walks_(std::move(walks)) {
  const bool low_modes =
      std::ranges::any_of(walks_, [](const auto& part) { return part.lmin > 0; });
  for (const Neighbours& rings : roughest_candidates(grid, low_modes)) {
    const double model = semivariance(spectrum, rings.gap.angle);
    double drawn = 0;
    for (const WalkedPart& part : walks_)
      drawn += fine_variance(part) + walked_semivariance(part, rings.gap.angle);
    for (const SpectrumTerm& term : spectrum.terms()) {
      if (const auto* band = std::get_if<Band>(&term.shape))
        drawn += term.weight * semivariance(*band->power, rings.gap.angle);
    }
    pairs_.push_back({rings, model, drawn - model});
  }
}

Roughness RoughnessEstimate::worst(std::int64_t m_max, std::int64_t low_mode_degree,
                                   double enough) const {
  Roughness worst{pairs_.front().rings, 0};
  for (const Pair& pair : pairs_) {
    double excess = pair.excess;
    for (const WalkedPart& part : walks_) {
      excess += high_mode_covariance(part, pair.rings.gap, m_max) +
                low_mode_covariance(part, pair.rings.gap, low_mode_degree);
    }
    const double error = excess / pair.model;
    if (std::abs(error) > std::abs(worst.error)) worst = {pair.rings, error};
    if (std::abs(error) > enough) break;
  }
  return worst;
}

}  // namespace ringwalk
