// A model of a run's time and memory, by which the work is split (docs/performance.md).
#pragma once

#include <cstdint>

namespace ringwalk {

struct Decomposition;

/// What sources of modes take for all their strips on one core, in nanoseconds and bytes.
struct SourceCost {
  double per_map = 0;
  double per_batch = 0;          ///< which the maps of a batch share
  double per_block = 0;          ///< repeated for each block of a batch
  double per_block_and_map = 0;  ///< repeated for each block of each map
  /// A batch that lacks some of a step's layers or components draws the noise of others too.
  double per_split_batch = 0;
  double per_split_block = 0;

  double table_bytes = 0;       ///< the members of a group share these out
  double state_bytes = 0;       ///< and these, which each map of a batch has
  double scratch_bytes = 0;     ///< for each thread, and each map of a batch
  double pair_bytes = 0;        ///< of tables, which each strip reads again for each ring pair
  std::int64_t pair_grain = 1;  ///< blocks must start at multiples of this
  bool uneven = false;          ///< some strips take far longer than others

  SourceCost& operator+=(const SourceCost& other);
};

struct Workload {
  std::int64_t strips;  ///< of lane_count modes
  std::int64_t pairs;   ///< from the equator to a pole
  std::int64_t maps;
  double pixels;  ///< of one map
  bool rectangular;
  SourceCost sources;
  std::int64_t piece_pixels = 0;  ///< as in Sharing
  std::int64_t layers = 1;
  std::int64_t components = 1;
  int source_count = 1;
};

struct Machine {
  int ranks = 1;
  int ranks_per_node = 1;
  int threads = 1;
  double bytes_per_rank = 4e9;
  double core_cache_bytes = 0x1p20;    ///< L2
  double shared_cache_bytes = 0x1p25;  ///< L3, for all the ranks of a node
};

/// The time that a group takes for one block.
double block_seconds(const Workload& work, const Machine& machine, const Decomposition& layout);

/// A member's messages, states and scratch arrays.
double working_bytes(const Workload& work, const Machine& machine, const Decomposition& layout);

/// The time for all maps, without set-up or the sink.
double run_seconds(const Workload& work, const Machine& machine, const Decomposition& layout);

/// That time with the price of small writes, of work lost to interruptions, and of sheer size.
double expected_seconds(const Workload& work, const Machine& machine, const Decomposition& layout);

}  // namespace ringwalk
