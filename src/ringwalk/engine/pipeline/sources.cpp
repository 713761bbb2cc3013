#include "ringwalk/engine/pipeline/sources.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "ringwalk/error.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/sources/harmonic/harmonic.hpp"
#include "ringwalk/sources/walk/low_degrees.hpp"
#include "ringwalk/sources/walk/ring_tail.hpp"
#include "ringwalk/sources/walk/walker.hpp"

namespace ringwalk {

std::vector<SourcePlan> plan_sources(const RingPlan& plan, std::int64_t series) {
  std::vector<SourcePlan> sources;
  for (std::size_t part = 0; part < plan.walks.size(); ++part) {
    sources.push_back(plan_walk(plan, part, series));
    if (plan.tail && !plan.tail_in_walk()) sources.push_back(plan_ring_tail(plan, part, series));
    if (plan.walks[part].summed_modes() > 0) sources.push_back(plan_low_modes(plan, part, series));
    if (plan.walks[part].walks_low_modes)
      sources.push_back(plan_low_degree_removal(plan, part, series));
  }
  if (!plan.bands.empty()) sources.push_back(plan_bands(plan, series));
  return sources;
}

Workload workload_of(const RingPlan& plan, const Ensemble& ensemble, const Sharing& sharing) {
  SourceCost cost;
  const std::vector<SourcePlan> sources = plan_sources(plan, ensemble.steps.size());
  for (const SourcePlan& source : sources) cost += source.cost;
  return {plan.highest_mode() / lane_count + 1,
          std::ssize(plan.ring_pairs),
          std::max<std::int64_t>(ensemble.size(), 1),
          static_cast<double>(pixels_on(plan.ring_pairs)),
          plan.grid.rectangular(),
          cost,
          sharing.piece_pixels,
          ensemble.layers,
          ensemble.components,
          static_cast<int>(sources.size())};
}

void check_sharing(const Sharing& sharing, int ranks) {
  if (sharing.threads < 1 || sharing.threads > limits::threads) {
    throw InputError("parallel.threads",
                     fmt::format("parallel.threads is {}; choose a value from 1 to {}",
                                 sharing.threads, limits::threads));
  }
  const int members = std::min(sharing.ranks_per_map.value_or(1), ranks);
  if (members < 1 || ranks % members != 0) {
    throw InputError(
        "parallel.ranks_per_map",
        fmt::format("parallel.ranks_per_map is {}, which does not divide the {} ranks; "
                    "choose a divisor, or leave it out",
                    members, ranks));
  }
}

Decomposition decompose(const Workload& work, const Machine& machine, const Sharing& sharing) {
  if (!sharing.ranks_per_map) return Decomposition::fastest(work, machine);
  return Decomposition::fastest(work, machine, std::min(*sharing.ranks_per_map, machine.ranks));
}

Machine machine_of(int ranks, int ranks_per_node, const Sharing& sharing) {
  check_sharing(sharing, ranks);
  const auto node_bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  Machine machine{ranks, ranks_per_node, sharing.threads, node_bytes / ranks_per_node};
#ifdef _SC_LEVEL2_CACHE_SIZE  // the GNU C library's, which does not know every processor
  if (const long bytes = sysconf(_SC_LEVEL2_CACHE_SIZE); bytes > 0)
    machine.core_cache_bytes = static_cast<double>(bytes);
  if (const long bytes = sysconf(_SC_LEVEL3_CACHE_SIZE); bytes > 0)
    machine.shared_cache_bytes = static_cast<double>(bytes);
#endif
  return machine;
}

}  // namespace ringwalk
