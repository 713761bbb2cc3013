// The few hidden rings that a rank holds at a time, and how they reach it from the ranks that made
// them. It gets only the arcs that its points need.
#pragma once

#include <cstdint>
#include <vector>

#include "ringwalk/engine/pipeline/block.hpp"
#include "ringwalk/engine/points/placement.hpp"

namespace ringwalk {

/// Rings arrive in *shipments* of consecutive ring pairs, and each stays until its last belt is
/// done.
class RingWindow {
 public:
  /// Collective. Keeps the references. The plan is one for a hidden grid.
  RingWindow(const RingPlan& plan, const Placement& placement, const Ranks& world);

  /// Makes room for batches of so many maps, and shipments of so many ring pairs.
  void reserve(std::int64_t maps, std::int64_t shipment_pairs);
  /// The ring pair that brings a row.
  [[nodiscard]] std::int64_t pair_of(std::int64_t row) const {
    return rings_[hidden_.ring_of(row)].pair;
  }
  [[nodiscard]] bool wanted(std::int64_t ring) const { return !rings_[ring].orders.empty(); }

  /// Returns those of the block's own rows that the shipment holds.
  Range begin_shipment(const Block& block, Range pairs);
  /// Takes the pixels of one of them. Threads may put different rows at once.
  void put(const Block& block, std::int64_t own_row, const double* pixels);
  /// Collective.
  void end_shipment(const Block& block);

  /// A row of a map of the batch, by the placement's columns.
  [[nodiscard]] double* row(std::int64_t map, std::int64_t row);

 private:
  // A rank wants `count` pixels of a ring, from `first` on, for a row.
  struct Order {
    int rank;
    std::int64_t row;
    std::int64_t first;
    std::int64_t count;
  };
  struct RingFacts {
    std::int64_t pair;
    int side;
    std::vector<Order> orders;
  };

  [[nodiscard]] Range rows_in_shipment(const Block& block, int member) const;

  const HiddenGrid& hidden_;
  const RingPlan& plan_;
  const Placement& placement_;
  const Ranks& world_;
  int rank_ = world_.rank();
  std::vector<RingFacts> rings_;
  std::int64_t stride_ = 0;  // of the slots, each of which holds a row
  std::int64_t slots_ = 0;   // for each map and hemisphere
  HugeArray pixels_;

  Range shipment_;
  std::int64_t first_own_row_ = 0;
  std::size_t most_orders_ = 0;        // of any ring
  std::vector<std::int64_t> offsets_;  // in `outgoing_`, as (own row, order)
  HugeArray outgoing_;
  HugeArray incoming_;
  std::vector<int> outgoing_counts_;
  std::vector<int> incoming_counts_;
};

}  // namespace ringwalk
