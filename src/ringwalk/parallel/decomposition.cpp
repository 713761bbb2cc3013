#include "ringwalk/parallel/decomposition.hpp"

#include <algorithm>

#include "ringwalk/kernels/lanes.hpp"

namespace ringwalk {
namespace {

// Sizes are in modes, of 16 bytes each.
constexpr std::int64_t cached_block = 1 << 14;  // a member's share of a block, to stay in L2
constexpr std::int64_t worthwhile_message = 1 << 11;
constexpr std::int64_t largest_block = 1 << 22;  // a member's share, however short the messages
constexpr std::int64_t worthwhile_strips = 16;   // per member, to be worth a transpose
constexpr std::int64_t worthwhile_rows = 16;     // per block, to be worth fetching each strip
constexpr std::int64_t longest_batch = 1 << 28;  // steps of one mode, per member

// As few groups as leave every member enough modes and a ring, but no group without a sample.
int count_groups(const Workload& work, int ranks) {
  int groups = 1;
  for (int trial = 1; trial <= ranks && trial <= work.samples; ++trial) {
    if (ranks % trial != 0) continue;
    groups = trial;
    const int size = ranks / groups;
    if (size * worthwhile_strips <= work.strips && size <= 2 * work.steps) break;
  }
  return groups;
}

}  // namespace

Decomposition::Decomposition(const Workload& work, int ranks)
    : strips(work.strips),
      steps(work.steps),
      groups(count_groups(work, ranks)),
      group_size(ranks / groups),
      modes_per_member(divide_up(strips, group_size) * lane_count) {
  const std::int64_t message =
      std::max(cached_block / group_size, std::min(worthwhile_message, largest_block / group_size));
  const std::int64_t most_rows = largest_block / modes_per_member;
  const std::int64_t rows =
      std::max(group_size * std::max<std::int64_t>(message / modes_per_member, 1),
               std::min(worthwhile_rows, most_rows));

  // Samples that walk together share the cost of expanding the gains, which grows with the order.
  // But they also finish together, and an interruption should lose only seconds of work.
  const std::int64_t sharing =
      std::min<std::int64_t>({work.gains / 2 + 1, work.gains > 128 ? 16 : 8, most_rows / 2,
                              longest_batch / (modes_per_member * steps)});
  batch_size = std::clamp(std::max(sharing, rows / (2 * steps)), std::int64_t{1},
                          divide_up(work.samples, groups));
  // Each block brings all the states into the cache again, and they too grow with the order.
  const std::int64_t fewest_steps =
      std::min<std::int64_t>(std::clamp(work.gains / 3, 2, 32), most_rows / (2 * batch_size));
  blocks =
      std::max<std::int64_t>(steps / std::max(fewest_steps, divide_up(rows, 2 * batch_size)), 1);
  rows_per_member = divide_up(2 * divide_up(steps, blocks) * batch_size, group_size);
}

Range Decomposition::batch_of(int group, Range remaining) const {
  return Range{remaining.begin, std::min(remaining.end, remaining.begin + samples_per_round())}
      .part(group, groups);
}

}  // namespace ringwalk
