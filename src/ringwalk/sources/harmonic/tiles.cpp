#include "ringwalk/sources/harmonic/tiles.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ringwalk {
namespace {

using std::numbers::pi;

PairTile tile_of(std::span<const RingPair> pairs, Range own, std::int64_t lmax) {
  PairTile tile{};
  tile.pairs = own;
  tile.lanes.polar = pairs[own.begin].theta + pairs[own.end - 1].theta < pi / 2;
  for (int i = 0; i < tile_width; ++i) {
    const RingPair& pair = pairs[std::min(own.begin + i, own.end - 1)];
    const double sine = tile.lanes.sine[i] = pair.on_pole ? 0 : std::sin(pair.theta);
    const double cosine = tile.lanes.cosine[i] = std::cos(pair.theta);
    tile.lanes.z[i] = tile.lanes.polar ? -sine * sine : cosine * cosine;
    tile.log2_sine[i] = std::log2(std::sin(pair.theta));
    tile.cosecant[i] = 1 / std::sin(pair.theta);
    tile.cosecant_squared[i] = tile.cosecant[i] * tile.cosecant[i];
  }
  // Past its turning point, at m = l sin θ, λ_lm dies away as Airy's function does.
  const double turning = static_cast<double>(lmax + 1) * tile.lanes.sine[0];
  tile.highest_mode = static_cast<std::int64_t>(turning + 12 * std::cbrt(turning) + 8);
  return tile;
}

}  // namespace

SinePower PairTile::sine_power(std::int64_t m) const {
  SinePower power{};
  for (int i = 0; i < tile_width; ++i) {
    if (m > 0 && lanes.sine[i] == 0) continue;
    const double exponent = static_cast<double>(m) * log2_sine[i];
    power.scale[i] =
        std::max(std::ceil((SinePower::lowest_exponent - exponent) / SinePower::scale_bits), 0.0);
    power.value[i] = std::exp2(exponent + SinePower::scale_bits * power.scale[i]);
  }
  return power;
}

std::vector<PairTile> tiles_of(std::span<const RingPair> pairs, std::int64_t lmax) {
  std::vector<PairTile> tiles;
  for (Range own; own.end < std::ssize(pairs);) {
    own = {own.end, std::min((own.end / tile_width + 1) * tile_width, std::ssize(pairs))};
    // No one z serves rings near the equator and rings near the pole.
    if (pairs[own.begin].theta > 3 * pi / 8 && pairs[own.end - 1].theta < pi / 8) {
      while (pairs[own.end - 1].theta < pi / 4) --own.end;
    }
    tiles.push_back(tile_of(pairs, own, lmax));
  }
  return tiles;
}

RingPlan on_wanted_tiles(RingPlan plan, std::span<const double> wanted) {
  const auto is_wanted = [&](const RingPair& pair) {
    return std::ranges::any_of(
        pair.rings, [&](std::int64_t ring) { return ring != no_ring && wanted[ring] != 0; });
  };
  std::vector<RingPair> kept;
  for (std::span rest(plan.ring_pairs); !rest.empty();) {
    const std::span tile = rest.first(std::min<std::size_t>(tile_width, rest.size()));
    rest = rest.subspan(tile.size());
    // A pipeline needs some rings, even if no rank has a point.
    if (std::ranges::any_of(tile, is_wanted) || (rest.empty() && kept.empty()))
      kept.insert(kept.end(), tile.begin(), tile.end());
  }
  plan.ring_pairs = std::move(kept);
  return plan;
}

}  // namespace ringwalk
