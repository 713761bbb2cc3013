// Where an engine's pixels go: a file, a caller's array, or the statistics of `verify`.
#pragma once

#include <cstdint>
#include <span>

#include "ringwalk/model/grid/ring_pairs.hpp"

namespace ringwalk {

/// Consecutive pixels of one map. The values last only for the call that passes them.
struct PixelRun {
  std::int64_t map;    ///< its number in the ensemble
  std::int64_t first;  ///< the place of the first value in the map, or among the selected pixels
  std::span<const double> values;
  std::int64_t ring = no_ring;  ///< if the run is a ring of the grid
};

/// If a method throws on any rank, the run ends and every rank throws.
class PixelSink {
 public:
  PixelSink() = default;
  PixelSink(const PixelSink&) = delete;
  PixelSink& operator=(const PixelSink&) = delete;
  virtual ~PixelSink() = default;

  /// Runs arrive in no promised order.
  virtual void write(const PixelRun& run) = 0;
  /// Called on all ranks together whenever the first `count` maps of the run have all arrived.
  virtual void finished(std::int64_t /*count*/) {}
  /// Called often, with the number of maps made so far. To stop the run, return false on any rank.
  virtual bool keep_going(double /*maps*/) { return true; }

  /// Whether several threads may call write() and place_for() at once. Otherwise only the caller's
  /// thread does.
  [[nodiscard]] virtual bool takes_threads() const { return false; }
  /// Where write() would copy a run, if that place lies in memory far larger than a core's caches.
  /// Unless it is null, the engine skips write(), and copies the run there itself before it passes
  /// another from the same thread, and before finished().
  virtual double* place_for(const PixelRun& /*run*/) { return nullptr; }
  /// Memory for this rank's pixels of a map and of those after it, as (map, pixel). An engine may
  /// make maps there, and then skips write().
  virtual std::span<double> memory_from(std::int64_t /*map*/) { return {}; }
};

}  // namespace ringwalk
