#include "ringwalk/sources/noise/ancestors.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace ringwalk {
namespace {

// Bounds the bookkeeping, which a budget alone would not for tiny maps.
constexpr std::int64_t most_entries = 4096;

}  // namespace

Ancestors::Ancestors(std::int64_t cells, AncestorBudget& budget)
    : bytes_(cells * std::int64_t{sizeof(ComplexLanes)}), budget_(budget) {
  budget.bytes_of_one += HugePages::footprint(bytes_);
}

const ComplexLanes* Ancestors::find(Frame frame) const {
  const auto entry = std::ranges::find(entries_, frame, &Entry::frame);
  return entry != entries_.end() && entry->filled ? entry->memory->as<ComplexLanes>() : nullptr;
}

std::map<std::int64_t, ComplexLanes*> Ancestors::reserve(Frame series, Range steps,
                                                         std::span<const std::int64_t> drawn) {
  if (bytes_ == 0 || budget_.bytes < budget_.bytes_of_one) return {};
  if (std::ssize(callers_) > 2 * most_entries) callers_.clear();
  const auto [caller, is_new] = callers_.try_emplace(series);
  const Caller before = std::exchange(caller->second, {steps.end, batch_});
  const bool stepping = !is_new && before.next_step == steps.begin;
  if (!stepping) return {};

  // Later steps descend from the ancestors ahead, and from the last step if it is even.
  const std::int64_t oldest = steps.end - steps.end % 2;
  for (Entry& entry : entries_) {
    if (entry.frame.at_step(0) == series) entry.wanted = entry.frame.step >= oldest;
  }
  // Where memory is short the nearest come first, since they are needed most often.
  std::map<std::int64_t, ComplexLanes*> arrays;
  for (const std::int64_t step : std::set(drawn.begin(), drawn.end())) {
    if (step < oldest) continue;
    std::unique_ptr<HugePages> memory = take_memory(before.last_batch);
    if (!memory) {
      // The farthest makes way for the next batch.
      const auto farthest = std::ranges::max_element(entries_, {}, [&](const Entry& entry) {
        return entry.frame.at_step(0) == series ? entry.frame.step : -1;
      });
      if (farthest != entries_.end() && farthest->frame.at_step(0) == series)
        farthest->wanted = farthest->wanted && farthest->frame.step < step;
      break;
    }
    arrays[step] = memory->as<ComplexLanes>();
    entries_.push_back({series.at_step(step), false, true, std::move(memory)});
  }
  return arrays;
}

// Series that step in turn leave one another's arrays alone, but one that has sat out a whole turn
// loses them.
std::unique_ptr<HugePages> Ancestors::take_memory(std::int64_t idle_since) {
  if (!spare_.empty()) {
    std::unique_ptr<HugePages> memory = std::move(spare_.back());
    spare_.pop_back();
    return memory;
  }
  for (Entry& entry : entries_) {
    const auto caller = callers_.find(entry.frame.at_step(0));
    if (caller == callers_.end() || caller->second.last_batch < idle_since) entry.wanted = false;
  }
  if (std::ssize(entries_) >= std::min(budget_.bytes / budget_.bytes_of_one, most_entries))
    return nullptr;
  return std::make_unique<HugePages>(bytes_);
}

void Ancestors::release(bool Entry::*unless) {
  for (Entry& entry : entries_) {
    if (!(entry.*unless)) spare_.push_back(std::move(entry.memory));
  }
  std::erase_if(entries_, [](const Entry& entry) { return !entry.memory; });
}

void Ancestors::commit() {
  for (Entry& entry : entries_) entry.filled = true;
  release(&Entry::wanted);
  ++batch_;
}

void Ancestors::abandon() { release(&Entry::filled); }

}  // namespace ringwalk
