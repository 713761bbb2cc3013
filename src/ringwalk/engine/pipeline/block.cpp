#include "ringwalk/engine/pipeline/block.hpp"

#include <algorithm>
#include <utility>

#include "ringwalk/kernels/lanes.hpp"

namespace ringwalk {
namespace {

std::int64_t buffer_size(const Decomposition& layout) {
  return layout.group_size * layout.message_size();
}

}  // namespace

Block::Block(const RingPlan& plan, const Decomposition& layout, int member, bool rows_in_turn)
    : plan_(plan),
      layout_(layout),
      member_(member),
      rows_in_turn_(rows_in_turn),
      memory_(((layout.group_size > 1 ? 2 : 1) * buffer_size(layout) + layout.modes_per_member) *
              std::int64_t{sizeof(std::complex<double>)}),
      outgoing_(memory_.as<std::complex<double>>()),
      incoming_(outgoing_ + (layout.group_size > 1 ? buffer_size(layout) : 0)),
      unused_row_(incoming_ + buffer_size(layout)) {
  frames_.reserve(layout.batch_size);
  rows_.reserve(layout.rows_per_member * layout.group_size);
  if (rows_in_turn) undealt_.reserve(rows_.capacity());
  destinations_.reserve(rows_.capacity());
}

void Block::connect(const Ranks& group) {
  if (layout_.group_size == 1) return;
  all_to_all_ =
      group.plan_all_to_all(reinterpret_cast<double*>(outgoing_),
                            reinterpret_cast<double*>(incoming_), 2 * layout_.message_size());
}

void Block::begin(const Ensemble& ensemble, Range maps) {
  maps_ = maps;
  frames_.clear();
  for (std::int64_t map = maps.begin; map < maps.end; ++map) frames_.push_back(ensemble[map]);
}

void Block::lay_out(Range pairs) {
  const Range maps = maps_;
  pairs_ = pairs;
  rows_.clear();
  const auto list = [&](std::int64_t pair, std::int64_t map) {
    for (int side = 0; side < 2; ++side) {
      const std::int64_t ring = plan_.ring_pairs[pair].rings[side];
      const std::int64_t place = 2 * ((pair - pairs.begin) * maps.size() + map - maps.begin) + side;
      if (ring != no_ring) rows_.push_back({map, ring, place});
    }
  };
  if (plan_.grid.rectangular() && !rows_in_turn_) {
    // In the order of the file, so that each member's share is contiguous there.
    for (std::int64_t pair = pairs.begin; pair < pairs.end; ++pair) list(pair, maps.begin);
    std::ranges::sort(rows_, {}, &Row::ring);
    const std::size_t rings = rows_.size();
    for (std::int64_t later = 1; later < maps.size(); ++later) {
      for (std::size_t i = 0; i < rings; ++i)
        rows_.push_back({maps.begin + later, rows_[i].ring, rows_[i].place + 2 * later});
    }
  } else {
    // Rings of one length come together, and share the tables of their transform.
    for (std::int64_t pair = pairs.begin; pair < pairs.end; ++pair) {
      for (std::int64_t map = maps.begin; map < maps.end; ++map) list(pair, map);
    }
  }

  if (rows_in_turn_) deal_rows();

  destinations_.assign(2 * pairs.size() * maps.size(), unused_row_);
  for (int owner = 0; owner < layout_.group_size; ++owner) {
    std::complex<double>* slot = outgoing_ + owner * layout_.message_size();
    for (const Row& row : rows_of(owner))
      destinations_[row.place] = std::exchange(slot, slot + layout_.modes_per_member);
  }
}

void Block::deal_rows() {
  undealt_.assign(rows_.begin(), rows_.end());
  auto next = undealt_.begin();
  for (std::int64_t turn = 0; next != undealt_.end(); ++turn) {
    for (int member = 0; member < layout_.group_size; ++member) {
      const Range own = layout_.rows_of(member, std::ssize(rows_));
      if (turn < own.size()) rows_[own.begin + turn] = *next++;
    }
  }
}

void Block::transpose() const {
  if (all_to_all_) all_to_all_();
}

std::span<const Row> Block::rows_of(int member) const {
  const Range own = layout_.rows_of(member, std::ssize(rows_));
  return std::span(rows_).subspan(own.begin, own.size());
}

std::complex<double>* Block::gather(std::int64_t row, std::complex<double>* spare) const {
  std::complex<double>* from = incoming_ + row * layout_.modes_per_member;
  if (layout_.group_size == 1) return from;
  for (int member = 0; member < layout_.group_size; ++member, from += layout_.message_size()) {
    const Progression strips = layout_.strips_of(member);
    const std::int64_t run = strips.stride == 1 ? strips.count : 1;
    for (std::int64_t i = 0; i < strips.count; i += run)
      std::copy_n(from + i * lane_count, run * lane_count, spare + strips[i] * lane_count);
  }
  return spare;
}

}  // namespace ringwalk
