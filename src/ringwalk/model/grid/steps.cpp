#include "ringwalk/model/grid/steps.hpp"

#include <algorithm>
#include <numbers>

namespace ringwalk {
namespace {

// Far below the shortest correlation length, yet with no underflow in θ^(2M−1).
constexpr double pole_theta = 1e-14;
// Rings that mirror each other to within the rounding of their latitudes share a step.
constexpr double mirror_tolerance = 1e-13;

}  // namespace

std::vector<Step> walk_steps(const Grid& grid) {
  std::vector<Step> singles;
  for (std::int64_t i = 0; i < std::ssize(grid.rings()); ++i) {
    const Ring& ring = grid.rings()[i];
    const bool south = ring.latitude < 0;
    const double theta = south ? std::numbers::pi - ring.colatitude : ring.colatitude;
    singles.push_back({std::clamp(theta, pole_theta, std::numbers::pi / 2),
                       {ring.circle, ring.circle},
                       ring.on_pole(),
                       {south ? no_ring : i, south ? i : no_ring}});
  }
  std::ranges::stable_sort(singles, std::greater{}, &Step::theta);

  std::vector<Step> steps;
  for (const Step& single : singles) {
    const int side = single.rings[0] == no_ring ? 1 : 0;
    if (steps.empty() || steps.back().theta - single.theta > mirror_tolerance ||
        steps.back().on_pole != single.on_pole || steps.back().rings[side] != no_ring) {
      steps.push_back(single);
    } else {
      steps.back().rings[side] = single.rings[side];
      steps.back().ring_sizes[side] = single.ring_sizes[side];
      if (side == 0) steps.back().theta = single.theta;  // the more accurate of the two
    }
  }
  return steps;
}

std::int64_t pixels_on(const std::vector<Step>& steps) {
  std::int64_t pixels = 0;
  for (const Step& step : steps) {
    for (int side = 0; side < 2; ++side)
      pixels += step.rings[side] == no_ring ? 0 : step.ring_sizes[side];
  }
  return pixels;
}

}  // namespace ringwalk
