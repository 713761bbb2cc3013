// A source of modes: anything that gives g_m(θ) for the rings of a block. A field is their sum.
#pragma once

#include <complex>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "ringwalk/ensemble.hpp"
#include "ringwalk/parallel/cost.hpp"
#include "ringwalk/parallel/ranks.hpp"
#include "ringwalk/parallel/team.hpp"
#include "ringwalk/plan/ring_plan.hpp"
#include "ringwalk/sources/noise/ancestors.hpp"

namespace ringwalk {

/// Where one strip of modes goes: lane_count values at `column` of each row.
struct StripRows {
  std::span<std::complex<double>* const> rows;  ///< (ring pair, map, hemisphere)
  std::size_t column;
};

/// One rank's strips of one source. Of g_0, only the real part counts. The bits of a mode may
/// depend on its plan, seed, frame and ring pair, but not on the strips, batch or block that it is
/// made with.
class Source {
 public:
  Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  virtual ~Source() = default;

  /// Starts on a batch of maps. Its blocks then come in order, from the equator to the poles.
  virtual void begin(std::span<const Frame> frames) = 0;

  /// Makes the rank's strip number `strip` on the ring pairs of a block, or returns false and
  /// writes nothing if it is all zero. Several threads make different strips at once, and long work
  /// calls team.pause(thread) now and then.
  virtual bool make(const Team& team, int thread, std::int64_t strip, Range pairs,
                    const StripRows& out) = 0;

  /// Whether make() adds to the rows, which saves a pass over them. Such a source must follow one
  /// that writes all its strips.
  [[nodiscard]] virtual bool adds() const { return false; }

  /// The batch is whole. One that is given up has no end.
  virtual void end() = 0;
};

/// What a source is set up with. The references to the plan and the budget outlive it.
struct SourceSetting {
  const RingPlan& plan;
  std::uint64_t seed;
  Progression strips;  ///< this rank's, which may run past the source's highest mode
  AncestorBudget& budget;
  const Ranks& world;
  Team& team;  ///< for the set-up; as many threads will make strips
};

/// What is known of a source before it is set up.
struct SourcePlan {
  std::string description;  ///< for the user
  std::vector<int> terms;   ///< of the spectrum, from 1; none for a source that serves another
  SourceCost cost;
  /// The most memory that its tables take on a rank with these strips.
  std::function<double(Progression)> table_bytes;
  /// Collective, and fails on all ranks or on none.
  std::function<std::unique_ptr<Source>(const SourceSetting&)> set_up;
};

/// The set-up of a source that needs no other rank, from the rest of its constructor's arguments.
template <class LocalSource, class... Arguments>
auto local_set_up(Arguments... arguments) {
  return [=](const SourceSetting& setting) {
    std::unique_ptr<Source> source;
    setting.world.together([&] { source = std::make_unique<LocalSource>(setting, arguments...); });
    return source;
  };
}

/// The nanoseconds for a part's noise at `places` places, in a series of this many steps.
struct NoiseCost {
  NoiseCost(const RingPlan& plan, const NoiseName& name, double places, std::int64_t series);

  double per_map;
  double per_batch = 0;
  double per_split_batch = 0;
};

}  // namespace ringwalk
