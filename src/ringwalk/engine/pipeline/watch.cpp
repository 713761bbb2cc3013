#include "ringwalk/engine/pipeline/watch.hpp"

#include <cmath>
#include <utility>

namespace ringwalk {
namespace {

constexpr double seconds_between_polls = 0.03;

}  // namespace

Watch::Watch(const Ranks& world, int threads, std::function<bool(double)> keep_going,
             std::int64_t blocks, double block_seconds)
    : world_(world),
      keep_going_(std::move(keep_going)),
      blocks_(blocks),
      block_seconds_(block_seconds),
      team_(threads, [this] { heartbeat(); }) {}

void Watch::begin_block(std::int64_t block) {
  block_ = block;
  // A source may do the work of a whole batch in its first block.
  const auto worth = static_cast<double>(block == 0 ? blocks_ : 1);
  long_block_ = worth * block_seconds_ > 2 * seconds_between_polls;
}

void Watch::attempt(const std::function<void()>& work) try {
  if (!error_ && !abandoned_) work();
} catch (const Abandoned&) {
  abandoned_ = true;
} catch (...) {
  error_ = std::current_exception();
}

bool Watch::goes_on() {
  stop_ = long_block_ && world_.agree(error_, abandoned_);
  return !stop_;
}

void Watch::end_block(double maps) {
  made_ = maps;
  const auto period = static_cast<std::int64_t>(std::ceil(seconds_between_polls / block_seconds_));
  if ((block_ + 1) % period != 0 && block_ + 1 < blocks_) return;
  attempt([&] { stop_ = !keep_going_(made_); });
  stop_ = world_.agree(error_, stop_);
}

// A block of a harmonic sum can take a minute, so a request to stop gives it up midway.
void Watch::heartbeat() {
  if (!long_block_ || since_heartbeat_.seconds() < seconds_between_polls) return;
  since_heartbeat_.lap();
  if (!keep_going_(made_)) throw Abandoned();
}

}  // namespace ringwalk
