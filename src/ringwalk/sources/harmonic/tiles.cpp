#include "ringwalk/sources/harmonic/tiles.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ringwalk {
namespace {

using std::numbers::pi;

StepTile tile_of(std::span<const Step> steps, Range own, std::int64_t lmax) {
  StepTile tile{};
  tile.steps = own;
  tile.lanes.polar = steps[own.begin].theta + steps[own.end - 1].theta < pi / 2;
  for (int i = 0; i < tile_steps; ++i) {
    const Step& step = steps[std::min(own.begin + i, own.end - 1)];
    const double sine = tile.lanes.sine[i] = step.on_pole ? 0 : std::sin(step.theta);
    const double cosine = tile.lanes.cosine[i] = std::cos(step.theta);
    tile.lanes.z[i] = tile.lanes.polar ? -sine * sine : cosine * cosine;
    tile.log2_sine[i] = std::log2(std::sin(step.theta));
    tile.cosecant[i] = 1 / std::sin(step.theta);
    tile.cosecant_squared[i] = tile.cosecant[i] * tile.cosecant[i];
  }
  // Past its turning point, at m = l sin θ, λ_lm dies away as Airy's function does.
  const double turning = static_cast<double>(lmax + 1) * tile.lanes.sine[0];
  tile.highest_mode = static_cast<std::int64_t>(turning + 12 * std::cbrt(turning) + 8);
  return tile;
}

}  // namespace

SinePower StepTile::sine_power(std::int64_t m) const {
  SinePower power{};
  for (int i = 0; i < tile_steps; ++i) {
    if (m > 0 && lanes.sine[i] == 0) continue;
    const double exponent = static_cast<double>(m) * log2_sine[i];
    power.scale[i] =
        std::max(std::ceil((SinePower::lowest_exponent - exponent) / SinePower::scale_bits), 0.0);
    power.value[i] = std::exp2(exponent + SinePower::scale_bits * power.scale[i]);
  }
  return power;
}

std::vector<StepTile> tiles_of(std::span<const Step> steps, std::int64_t lmax) {
  std::vector<StepTile> tiles;
  for (Range own; own.end < std::ssize(steps);) {
    own = {own.end, std::min((own.end / tile_steps + 1) * tile_steps, std::ssize(steps))};
    // No one z serves rings near the equator and rings near the pole.
    if (steps[own.begin].theta > 3 * pi / 8 && steps[own.end - 1].theta < pi / 8) {
      while (steps[own.end - 1].theta < pi / 4) --own.end;
    }
    tiles.push_back(tile_of(steps, own, lmax));
  }
  return tiles;
}

}  // namespace ringwalk
