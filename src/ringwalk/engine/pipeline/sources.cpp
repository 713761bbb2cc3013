#include "ringwalk/engine/pipeline/sources.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>

#include "ringwalk/error.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/sources/harmonic/harmonic.hpp"
#include "ringwalk/sources/walk/ring_tail.hpp"
#include "ringwalk/sources/walk/walker.hpp"

namespace ringwalk {

std::vector<SourcePlan> plan_sources(const Design& design, std::int64_t series) {
  std::vector<SourcePlan> plans;
  for (std::size_t part = 0; part < design.walks.size(); ++part) {
    plans.push_back(plan_walk(design, part, series));
    if (design.tail && !design.tail_in_walk())
      plans.push_back(plan_ring_tail(design, part, series));
    if (design.walks[part].lmin > 0) plans.push_back(plan_low_modes(design, part, series));
  }
  if (!design.bands.empty()) plans.push_back(plan_bands(design, series));
  return plans;
}

std::string describe_sources(const Design& design) {
  std::vector<std::string> phrases;
  for (const SourcePlan& plan : plan_sources(design, 1)) {
    if (plan.terms.empty()) continue;
    const bool whole = plan.terms.size() == design.spectrum.terms().size();
    phrases.push_back(whole ? plan.description
                            : fmt::format("{} for part{} {}", plan.description,
                                          plan.terms.size() > 1 ? "s" : "",
                                          fmt::join(plan.terms, ", ")));
  }
  return fmt::format("{}", fmt::join(phrases, "; "));
}

Workload workload_of(const Design& design, const Ensemble& ensemble, const Sharing& sharing) {
  SourceCost cost;
  const std::vector<SourcePlan> plans = plan_sources(design, ensemble.steps.size());
  for (const SourcePlan& plan : plans) cost += plan.cost;
  return {design.highest_mode() / lane_count + 1,
          std::ssize(design.steps),
          std::max<std::int64_t>(ensemble.size(), 1),
          static_cast<double>(pixels_on(design.steps)),
          design.grid.rectangular(),
          cost,
          sharing.piece_pixels,
          ensemble.layers,
          ensemble.components,
          static_cast<int>(plans.size())};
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
