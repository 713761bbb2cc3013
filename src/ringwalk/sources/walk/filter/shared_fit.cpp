#include "ringwalk/sources/walk/filter/shared_fit.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace ringwalk {
namespace {

struct Task {
  Range strips;
  int rank;
  std::optional<Panel> panel{};
};

// The dearest panel first, each to the rank that has least so far.
std::vector<Task> deal(const RingPlan& plan, const WalkedPart& part, std::vector<Range> panels,
                       int ranks) {
  const auto cost = [&](Range strips) { return panel_cost(plan, part, strips); };
  std::ranges::stable_sort(panels, std::greater{}, cost);
  std::vector<double> loads(std::min<std::size_t>(ranks, panels.size()));
  std::vector<Task> tasks;
  for (const Range strips : panels) {
    const auto least = std::ranges::min_element(loads);
    *least += cost(strips);
    // Spread over the nodes, as each fit needs much memory.
    tasks.push_back(
        {strips, static_cast<int>((least - loads.begin()) * ranks / std::ssize(loads))});
  }
  return tasks;
}

// Sends a fitted panel from the rank that has it to all others, if any of them wants it.
void share_panel(const RingPlan& plan, const Tail& tail, Task& task, bool wanted,
                 const Ranks& world) {
  const bool here = world.rank() == task.rank;
  if (!world.agree(nullptr, wanted && !here)) return;
  world.together([&] {
    if (!here) task.panel.emplace(plan, tail.part(), task.strips);
  });
  Panel& panel = *task.panel;
  world.broadcast_bytes(std::as_writable_bytes(std::span(panel.starts)), task.rank);
  world.broadcast_bytes(std::as_writable_bytes(panel.all_rows()), task.rank);
}

}  // namespace

std::vector<Panel> fit_panels(const RingPlan& plan, const Tail& tail, Progression own,
                              const Ranks& world, Team& team) {
  std::vector<Panel> panels;
  for (std::vector<Range> pending = nominal_panels(plan, tail.part()); !pending.empty();) {
    if (world.size() == 1) std::erase_if(pending, [&](Range strips) { return !own.meets(strips); });
    std::vector<Task> tasks = deal(plan, tail.part(), std::exchange(pending, {}), world.size());
    std::vector<Task*> here;
    for (Task& task : tasks) {
      if (task.rank == world.rank()) here.push_back(&task);
    }
    std::atomic<std::size_t> next = 0;  // so that threads too take the dearest first
    world.together([&] {
      std::vector<std::vector<Transitions>> transitions(team.size());
      team.each(std::ssize(here), [&](int thread, std::int64_t /*any*/) {
        Task& task = *here[next++];
        task.panel =
            fit_panel(plan, tail, task.strips, transitions[thread], [&] { team.pause(thread); });
      });
    });

    for (Task& task : tasks) {
      if (world.broadcast(task.panel ? 1 : 0, task.rank) == 0) {
        pending.insert(pending.end(), {task.strips.part(0, 2), task.strips.part(1, 2)});
        continue;
      }
      share_panel(plan, tail, task, own.meets(task.strips), world);
      if (own.meets(task.strips)) panels.push_back(std::move(*task.panel));
      task.panel.reset();
    }
  }
  std::ranges::sort(panels, {}, [](const Panel& panel) { return panel.strips.begin; });
  return panels;
}

}  // namespace ringwalk
