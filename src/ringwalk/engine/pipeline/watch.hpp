// Keeps the ranks of a run in step through errors and requests to stop.
#pragma once

#include <cstdint>
#include <exception>
#include <functional>

#include "ringwalk/parallel/ranks.hpp"
#include "ringwalk/parallel/team.hpp"
#include "ringwalk/stopwatch.hpp"

namespace ringwalk {

/// Ranks compare notes only now and then. Until they do, one that has failed skips its work but
/// keeps exchanging, so that no other is left waiting.
class Watch {
 public:
  /// `keep_going` gets the number of maps made so far. A batch has `blocks` blocks, each of which
  /// should take about `block_seconds`.
  Watch(const Ranks& world, int threads, std::function<bool(double)> keep_going,
        std::int64_t blocks, double block_seconds);

  /// Its threads give up a long block midway if the run is to stop.
  Team& team() { return team_; }
  [[nodiscard]] bool stopped() const { return stop_; }

  void begin_block(std::int64_t block);
  /// Does this rank's own work, unless it has failed already, and holds back any error.
  void attempt(const std::function<void()>& work);
  /// Collective. Whether to go on with a block after a stage; throws any rank's error.
  bool goes_on();
  /// Collective. So many maps are now made.
  void end_block(double maps);

 private:
  struct Abandoned {};

  void heartbeat();

  const Ranks& world_;
  std::function<bool(double)> keep_going_;
  std::int64_t blocks_;
  double block_seconds_;
  std::int64_t block_ = 0;
  bool long_block_ = false;
  double made_ = 0;
  Stopwatch since_heartbeat_;
  std::exception_ptr error_;
  bool abandoned_ = false;
  bool stop_ = false;
  Team team_;
};

}  // namespace ringwalk
