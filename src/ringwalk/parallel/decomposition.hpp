// Who owns what. Plain logic, with no communication.
#pragma once

#include <cstdint>
#include <optional>

#include "ringwalk/parallel/cost.hpp"
#include "ringwalk/range.hpp"

namespace ringwalk {

/// The ranks form equal groups, and each group makes one batch of maps at a time. Its members
/// share out the strips of modes for the sources, and the rows of each block for the FFTs. A row is
/// one ring of one map, and a block holds some consecutive ring pairs of the whole batch.
struct Decomposition {
  /// Blocks have about `block_pairs` ring pairs.
  Decomposition(const Workload& work, int ranks, int members, std::int64_t batch,
                std::int64_t block_pairs);

  /// The one that the cost model finds fastest, with groups of `members` if that is given.
  static Decomposition fastest(const Workload& work, const Machine& machine,
                               std::optional<int> members = {});

  [[nodiscard]] int group_of(int rank) const { return rank / group_size; }

  [[nodiscard]] Progression strips_of(int member) const;
  [[nodiscard]] Range rows_of(int member, std::int64_t rows) const {
    return Range{0, rows}.part(member, group_size);
  }
  [[nodiscard]] Range pairs_of(std::int64_t block) const;
  /// A group's batch in the round that starts with the first of the `remaining` maps.
  [[nodiscard]] Range batch_of(int group, Range remaining) const;
  [[nodiscard]] std::int64_t maps_per_round() const { return groups * batch_size; }

  /// The complex numbers that one member sends another for each block, padding included.
  [[nodiscard]] std::int64_t message_size() const { return rows_per_member * modes_per_member; }

  std::int64_t strips;
  std::int64_t pairs;
  std::int64_t pair_grain;
  bool dealt;  ///< members take strips in turn, like cards, and not in runs
  int groups;
  int group_size;
  std::int64_t modes_per_member;  ///< at most
  std::int64_t batch_size;        ///< at most
  std::int64_t blocks;            ///< per batch
  std::int64_t pairs_per_block;   ///< at most
  std::int64_t rows_per_member;   ///< at most, per block
};

}  // namespace ringwalk
