#include "ringwalk/engine/load.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "ringwalk/engine/pipeline/sources.hpp"
#include "ringwalk/engine/points/point_engine.hpp"
#include "ringwalk/engine/points/point_stage.hpp"
#include "ringwalk/sources/harmonic/tiles.hpp"

namespace ringwalk {
namespace {

// As Placement::wanted_rings, without the memory that it takes to place the points.
std::vector<double> rings_near(const HiddenGrid& hidden, const Mesh& mesh) {
  std::vector<bool> starts(hidden.rows());
  for (const double latitude : mesh.latitudes) {
    if (!std::isnan(latitude))
      starts[static_cast<std::size_t>(hidden.position(latitude, 0).ring)] = true;
  }
  std::vector<double> wanted(hidden.rings);
  for (std::int64_t row = 0; row < hidden.rows(); ++row) {
    for (int tap = 0; starts[row] && tap < hidden.stencil.taps; ++tap)
      wanted[hidden.ring_of(row + tap)] = 1;
  }
  return wanted;
}

// For the plan that takes longest.
std::string faster_way(const RingPlan& plan) {
  if (plan.lmax() > plan.m_max || plan.walks.empty()) {
    const bool walkable =
        plan.field.components.empty() && std::ranges::none_of(plan.bands, [](const BandPart& part) {
          return part.factor != nullptr;
        });
    return fmt::format(
        "The harmonic sum to l = {} is most of that, so a lower spectrum.lmax is faster{}",
        plan.lmax(),
        walkable ? ", and a matern spectrum without one is walked and faster still" : "");
  }
  if (plan.noise_version == 1)
    return "samples.noise_version: 2 is faster, but gives a seed different maps";
  return plan.hidden ? "A larger grid.resolution_km is faster" : "More ranks or threads are faster";
}

}  // namespace

std::vector<Load> loads_of(const Design& design, const Ensemble& ensemble, const Sharing& sharing,
                           int ranks) {
  if (!design.grid().mesh()) return {{design.plans().front(), ensemble, sharing}};
  const std::int64_t own_points = divide_up(design.grid().pixels(), ranks);
  const std::int64_t round = std::min(round_on_points(own_points, ensemble), ensemble.size());
  const auto points = static_cast<double>(own_points);
  std::vector<Load> loads;
  for (const RingPlan& plan : design.plans()) {
    const HiddenGrid& hidden = *plan.hidden;
    const auto walks = static_cast<double>(plan.walks.size());
    const double nanoseconds = walks > 0 ? 15 + 12 * walks : (hidden.stencil.taps == 8 ? 18 : 65);
    const std::int64_t window_rows = 4 * (Placement::belt_rings(hidden) + hidden.stencil.taps);
    loads.push_back(
        {walks > 0 ? plan : on_wanted_tiles(plan, rings_near(hidden, *design.grid().mesh())),
         ensemble.cut_to(round), as_one_group(sharing, ranks),
         points * (walks > 0 ? 32 + 8 * walks : sizeof(Spot)),
         static_cast<double>(8 * window_rows * hidden.nlon), 1e-7 * points,
         1e-9 * nanoseconds * points / sharing.threads});
  }
  loads.back().more_bytes += 8 * static_cast<double>(round) * points;
  return loads;
}

std::optional<std::string> slowness_notice(const Design& design, const Ensemble& ensemble,
                                           const Sharing& sharing, int ranks) {
  // A small job is spared the search for its decomposition.
  const auto is_small = [](const RingPlan& plan) {
    return plan.highest_mode() * std::ssize(plan.ring_pairs) < 100'000;
  };
  if (design.grid().pixels() < 1'000'000 && std::ranges::all_of(design.plans(), is_small))
    return std::nullopt;

  const std::vector<Load> loads = loads_of(design, ensemble, sharing, ranks);
  std::vector<double> seconds;
  for (const Load& load : loads) {
    const Machine machine = machine_of(ranks, ranks, load.sharing);
    const Workload work = workload_of(load.plan, load.ensemble, load.sharing);
    seconds.push_back(load.more_seconds_per_map +
                      run_seconds(work, machine, decompose(work, machine, load.sharing)) /
                          static_cast<double>(work.maps));
  }
  const double total = std::reduce(seconds.begin(), seconds.end());
  if (total <= 10) return std::nullopt;
  return fmt::format("each map will take roughly {:.0f} seconds. {}", total,
                     faster_way(loads[std::ranges::max_element(seconds) - seconds.begin()].plan));
}

}  // namespace ringwalk
