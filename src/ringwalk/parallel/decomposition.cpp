#include "ringwalk/parallel/decomposition.hpp"

#include <algorithm>
#include <limits>
#include <tuple>
#include <utility>
#include <vector>

#include "ringwalk/kernels/lanes.hpp"

namespace ringwalk {
namespace {

// Those worth a trial: one map, even shares of a step's layers, and whole steps.
std::vector<std::int64_t> batch_sizes(const Workload& work, std::int64_t maps) {
  std::vector<std::int64_t> sizes;
  for (std::int64_t layers = work.layers; layers > 1;) {
    layers = divide_up(layers, 2);
    sizes.insert(sizes.begin(), layers * work.components);
  }
  if (work.components > 1) sizes.insert(sizes.begin(), 1);
  for (std::int64_t size = work.layers * work.components; size < 2 * maps && size <= 1024;
       size *= 2)
    sizes.push_back(size);
  return sizes;
}

}  // namespace

Decomposition::Decomposition(const Workload& work, int ranks, int members, std::int64_t batch,
                             std::int64_t block_pairs)
    : strips(work.strips),
      pairs(work.pairs),
      pair_grain(work.sources.pair_grain),
      dealt(work.sources.uneven),
      groups(ranks / members),
      group_size(members),
      modes_per_member(divide_up(strips, group_size) * lane_count),
      batch_size(batch),
      blocks(std::clamp<std::int64_t>(pairs / block_pairs, 1, divide_up(pairs, pair_grain))),
      pairs_per_block(
          std::min(divide_up(divide_up(pairs, pair_grain), blocks) * pair_grain, pairs)),
      rows_per_member(divide_up(2 * pairs_per_block * batch_size, group_size)) {}

Decomposition Decomposition::fastest(const Workload& work, const Machine& machine,
                                     std::optional<int> members) {
  Decomposition best(work, machine.ranks, members.value_or(machine.ranks), 1, 1);
  double least = std::numeric_limits<double>::infinity();
  for (int size = 1; size <= machine.ranks; ++size) {
    const int groups = machine.ranks / size;
    if (members ? size != *members : machine.ranks % size != 0 || groups > work.maps) continue;
    const std::int64_t maps = divide_up(work.maps, groups);
    for (const std::int64_t batch : batch_sizes(work, maps)) {
      for (std::int64_t pairs = 1; pairs < 2 * work.pairs; pairs += divide_up(pairs, 3)) {
        const Decomposition trial(work, machine.ranks, size, std::min(batch, maps), pairs);
        const double cost = expected_seconds(work, machine, trial);
        if (cost < least) std::tie(best, least) = std::pair(trial, cost);
      }
    }
  }
  return best;
}

Progression Decomposition::strips_of(int member) const {
  if (dealt)
    return {member, divide_up(std::max<std::int64_t>(strips - member, 0), group_size), group_size};
  const Range run = Range{0, strips}.part(member, group_size);
  return {run.begin, run.size()};
}

Range Decomposition::pairs_of(std::int64_t block) const {
  const Range grains = Range{0, divide_up(pairs, pair_grain)}.part(block, blocks);
  return {grains.begin * pair_grain, std::min(grains.end * pair_grain, pairs)};
}

Range Decomposition::batch_of(int group, Range remaining) const {
  return Range{remaining.begin, std::min(remaining.end, remaining.begin + maps_per_round())}.part(
      group, groups);
}

}  // namespace ringwalk
