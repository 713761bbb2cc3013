// Who owns what. Plain logic, with no communication.
#pragma once

#include <cstdint>

#include "ringwalk/range.hpp"

namespace ringwalk {

struct Workload {
  std::int64_t strips;  ///< of lane_count modes
  std::int64_t steps;   ///< from the equator to a pole
  std::int64_t samples;
  int gains;  ///< per mode and step
};

/// The ranks form equal groups, and each group makes one batch of samples at a time. Its members
/// share out the strips of modes for the walk, and the rows of each block for the FFTs. A row is
/// one ring of one sample, and a block holds some consecutive steps of the whole batch.
struct Decomposition {
  Decomposition(const Workload& work, int ranks);

  [[nodiscard]] int group_of(int rank) const { return rank / group_size; }
  [[nodiscard]] int member_of(int rank) const { return rank % group_size; }

  [[nodiscard]] Range strips_of(int member) const {
    return Range{0, strips}.part(member, group_size);
  }
  [[nodiscard]] Range rows_of(int member, std::int64_t rows) const {
    return Range{0, rows}.part(member, group_size);
  }
  [[nodiscard]] Range steps_of(std::int64_t block) const {
    return Range{0, steps}.part(block, blocks);
  }
  /// A group's batch in the round that starts with the first of the `remaining` samples.
  [[nodiscard]] Range batch_of(int group, Range remaining) const;
  [[nodiscard]] std::int64_t samples_per_round() const { return groups * batch_size; }

  /// The complex numbers that one member sends another for each block, padding included.
  [[nodiscard]] std::int64_t message_size() const { return rows_per_member * modes_per_member; }

  std::int64_t strips;
  std::int64_t steps;
  int groups;
  int group_size;
  std::int64_t modes_per_member;  ///< at most
  std::int64_t batch_size;        ///< at most
  std::int64_t blocks;            ///< per batch
  std::int64_t rows_per_member;   ///< at most, per block
};

}  // namespace ringwalk
