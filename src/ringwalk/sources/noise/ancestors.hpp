// The normals that are kept from one step in time for the steps that follow.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "ringwalk/ensemble.hpp"
#include "ringwalk/kernels/noise.hpp"
#include "ringwalk/parallel/huge_pages.hpp"

namespace ringwalk {

/// One rank's memory for ancestors. Every part of the field may keep the same number of them.
struct AncestorBudget {
  std::int64_t bytes = 0;
  std::int64_t bytes_of_one = 0;  ///< summed over the parts
};

/// Arrays of w(t), each with all of one part's normals on this rank. They only save time: a step
/// has the same bits whichever of its ancestors are here.
class Ancestors {
 public:
  /// Keeps a reference to the budget.
  Ancestors(std::int64_t cells, AncestorBudget& budget);

  /// The normals of this frame, or null.
  [[nodiscard]] const ComplexLanes* find(Frame frame) const;

  /// A series is named by its frame at step 0.
  /// Says that a batch makes these steps of a series, on the way drawing the steps `drawn`. If the
  /// caller is stepping forward, returns arrays to fill with those that later steps will need.
  /// What find() has returned stays untouched until commit().
  std::map<std::int64_t, ComplexLanes*> reserve(Frame series, Range steps,
                                                std::span<const std::int64_t> drawn);

  /// The reserved arrays are filled.
  void commit();
  /// They are not, as their batch was given up.
  void abandon();

 private:
  struct Entry {
    Frame frame;
    bool filled;
    bool wanted;
    std::unique_ptr<HugePages> memory;
  };
  struct Caller {
    std::int64_t next_step;
    std::int64_t last_batch;
  };

  std::unique_ptr<HugePages> take_memory(std::int64_t idle_since);
  void release(bool Entry::*unless);

  std::int64_t bytes_;
  const AncestorBudget& budget_;
  std::vector<Entry> entries_;
  std::vector<std::unique_ptr<HugePages>> spare_;
  std::map<Frame, Caller> callers_;  // by series
  std::int64_t batch_ = 0;
};

}  // namespace ringwalk
