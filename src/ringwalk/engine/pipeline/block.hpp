// The rows of one block, and the messages in which their modes travel.
#pragma once

#include <complex>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "ringwalk/ensemble.hpp"
#include "ringwalk/parallel/decomposition.hpp"
#include "ringwalk/parallel/huge_pages.hpp"
#include "ringwalk/parallel/ranks.hpp"
#include "ringwalk/plan/ring_plan.hpp"

namespace ringwalk {

/// One ring of one map.
struct Row {
  std::int64_t map;
  std::int64_t ring;
  std::int64_t place;  ///< in the sources' order: (ring pair, map, hemisphere)
};

/// One member's view of it.
class Block {
 public:
  /// Keeps a reference to the plan.
  Block(const RingPlan& plan, const Decomposition& layout, int member, bool rows_in_turn);

  /// Collective. Apart from the constructor, so that ranks can first agree that all have the
  /// memory.
  void connect(const Ranks& group);

  /// Starts on a batch of an ensemble's maps.
  void begin(const Ensemble& ensemble, Range maps);
  /// Lists the batch's rows on these ring pairs.
  void lay_out(Range pairs);

  [[nodiscard]] Range maps() const { return maps_; }
  [[nodiscard]] std::span<const Frame> frames() const { return frames_; }
  [[nodiscard]] const Frame& frame_of(const Row& row) const {
    return frames_[row.map - maps_.begin];
  }
  [[nodiscard]] Range pairs() const { return pairs_; }
  /// Above it, the rows hold nothing of use.
  [[nodiscard]] std::int64_t highest_mode() const { return plan_.highest_mode(pairs_.begin); }
  [[nodiscard]] bool is_last() const { return pairs_.end == layout_.pairs; }

  /// Where the member's modes go, in the sources' order: straight into the message for the member
  /// that owns each row.
  [[nodiscard]] std::span<std::complex<double>* const> destinations() const {
    return destinations_;
  }

  /// Collective.
  void transpose() const;

  [[nodiscard]] std::span<const Row> rows_of(int member) const;
  [[nodiscard]] std::span<const Row> own_rows() const { return rows_of(member_); }

  /// All modes of one of own_rows(), in whole strips. They are collected in `spare` if need be.
  std::complex<double>* gather(std::int64_t row, std::complex<double>* spare) const;

 private:
  void deal_rows();

  const RingPlan& plan_;
  Decomposition layout_;
  int member_;
  bool rows_in_turn_;
  HugePages memory_;  // the system pins every page of a message that it copies between ranks
  std::complex<double>* outgoing_;
  std::complex<double>* incoming_;
  std::complex<double>* unused_row_;  // for a ring pair with no ring on one side
  std::function<void()> all_to_all_;
  Range maps_;
  Range pairs_;
  std::vector<Frame> frames_;
  std::vector<Row> rows_;
  std::vector<Row> undealt_;
  std::vector<std::complex<double>*> destinations_;
};

}  // namespace ringwalk
