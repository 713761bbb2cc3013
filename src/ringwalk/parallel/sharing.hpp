// How a run may use the machine. None of it changes a map.
#pragma once

#include <cstdint>
#include <optional>

namespace ringwalk {

struct Sharing {
  /// How many ranks split each map by mode; by default, whichever number is fastest.
  std::optional<int> ranks_per_map{};
  int threads = 1;  ///< for each rank
  /// What a rank may spend on keeping noise from one step in time for the next.
  std::int64_t cache_bytes = 0;
  /// The run of consecutive rings that the sink would like from each rank.
  std::int64_t piece_pixels = 0;
  /// Whether members take a block's rows in turn, and so all have a share of any few rings.
  bool rows_in_turn = false;
};

}  // namespace ringwalk
