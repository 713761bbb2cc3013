#include "ringwalk/engine/points/ring_window.hpp"

#include <algorithm>
#include <numeric>

namespace ringwalk {

RingWindow::RingWindow(const RingPlan& plan, const Placement& placement, const Ranks& world)
    : hidden_(*plan.hidden),
      plan_(plan),
      placement_(placement),
      world_(world),
      rings_(hidden_.rings),
      outgoing_counts_(world.size()),
      incoming_counts_(world.size()) {
  for (std::int64_t pair = 0; pair < std::ssize(plan.ring_pairs); ++pair) {
    for (int side = 0; side < 2; ++side) {
      if (const std::int64_t ring = plan.ring_pairs[pair].rings[side]; ring != no_ring)
        rings_[ring] = {pair, side, {}};
    }
  }
  std::vector<double> own;
  for (std::int64_t row = 0; row < hidden_.rows(); ++row) {
    const Range arc = placement.arcs[row];
    if (arc.size() == 0) continue;
    const std::int64_t turn = hidden_.turned(row) ? hidden_.nlon / 2 : hidden_.nlon;
    const std::int64_t first = (placement.origin + arc.begin + turn) % hidden_.nlon;
    for (const std::int64_t number : {row, first, arc.size()})
      own.push_back(static_cast<double>(number));
    // An odd number of cache lines, so that a stencil's rows do not compete for one set.
    stride_ = std::max(stride_, (divide_up(arc.size(), 8) | 1) * 8);
  }
  const auto lists = world.exchange_lists(std::vector(world.size(), own));
  for (int rank = 0; rank < world.size(); ++rank) {
    const std::vector<std::int64_t> list(lists[rank].begin(), lists[rank].end());
    for (std::size_t i = 0; i < list.size(); i += 3) {
      std::vector<Order>& orders = rings_[hidden_.ring_of(list[i])].orders;
      orders.push_back({rank, list[i], list[i + 1], list[i + 2]});
      most_orders_ = std::max(most_orders_, orders.size());
    }
  }
}

void RingWindow::reserve(std::int64_t maps, std::int64_t shipment_pairs) {
  const int taps = hidden_.stencil.taps;
  slots_ = std::min(shipment_pairs + Placement::belt_rings(hidden_) + 2 * taps,
                    std::ssize(plan_.ring_pairs) + taps / 2);
  pixels_.reserve(maps * 2 * slots_ * stride_);
  if (world_.size() == 1) return;

  std::int64_t most_sent = 0;  // of any ring
  for (const RingFacts& ring : rings_) {
    std::int64_t sent = 0;
    for (const Order& order : ring.orders) sent += order.rank == rank_ ? 0 : order.count;
    most_sent = std::max(most_sent, sent);
  }
  const std::int64_t own_rows = 2 * shipment_pairs * maps / world_.size() + 2;
  offsets_.resize(own_rows * static_cast<std::int64_t>(most_orders_));
  outgoing_.reserve(own_rows * most_sent);
  incoming_.reserve(2 * (shipment_pairs + taps) * maps * stride_);
}

double* RingWindow::row(std::int64_t map, std::int64_t row) {
  // Beyond a pole, the rows take the slots of the ring pairs that would follow.
  const RingFacts& ring = rings_[hidden_.ring_of(row)];
  const std::int64_t last = std::ssize(plan_.ring_pairs) - 1;
  const std::int64_t pair = hidden_.turned(row) ? 2 * last - ring.pair : ring.pair;
  return pixels_.data() + ((2 * map + ring.side) * slots_ + pair % slots_) * stride_ -
         placement_.arcs[row].begin;
}

Range RingWindow::rows_in_shipment(const Block& block, int member) const {
  const std::span<const Row> rows = block.rows_of(member);
  const auto before = [&](std::int64_t pair) {
    return std::partition_point(rows.begin(), rows.end(),
                                [&](const Row& row) { return rings_[row.ring].pair < pair; }) -
           rows.begin();
  };
  return {before(shipment_.begin), before(shipment_.end)};
}

Range RingWindow::begin_shipment(const Block& block, Range pairs) {
  shipment_ = pairs;
  const Range own = rows_in_shipment(block, rank_);
  first_own_row_ = own.begin;
  const auto each_sent = [&](const auto& use) {
    for (std::int64_t i = 0; i < own.size(); ++i) {
      const std::vector<Order>& orders = rings_[block.own_rows()[own.begin + i].ring].orders;
      for (std::size_t k = 0; k < orders.size(); ++k) {
        if (orders[k].rank != rank_) use(orders[k], offsets_[i * most_orders_ + k]);
      }
    }
  };
  std::ranges::fill(outgoing_counts_, 0);
  each_sent([&](const Order& order, std::int64_t& offset) {
    offset = outgoing_counts_[order.rank];
    outgoing_counts_[order.rank] += static_cast<int>(order.count);
  });
  std::vector<int>& starts = incoming_counts_;  // which is free until the shipment ends
  std::exclusive_scan(outgoing_counts_.begin(), outgoing_counts_.end(), starts.begin(), 0);
  each_sent([&](const Order& order, std::int64_t& offset) { offset += starts[order.rank]; });
  return own;
}

void RingWindow::put(const Block& block, std::int64_t own_row, const double* pixels) {
  const Row& made = block.own_rows()[own_row];
  const bool odd_spin = plan_.field.spin(block.frame_of(made).component) % 2 != 0;
  const std::vector<Order>& orders = rings_[made.ring].orders;
  for (std::size_t k = 0; k < orders.size(); ++k) {
    const auto [rank, number, first, count] = orders[k];
    double* to = rank == rank_
                     ? row(made.map - block.maps().begin, number) + placement_.arcs[number].begin
                     : outgoing_.data() + offsets_[(own_row - first_own_row_) * most_orders_ + k];
    for (std::int64_t done = 0; done < count;) {
      const std::int64_t from = (first + done) % hidden_.nlon;
      const std::int64_t run = std::min(count - done, hidden_.nlon - from);
      std::copy_n(pixels + from, run, to + done);
      done += run;
    }
    // Beyond a pole, east and north point the other way.
    if (odd_spin && hidden_.turned(number)) std::transform(to, to + count, to, std::negate());
  }
}

void RingWindow::end_shipment(const Block& block) {
  if (world_.size() == 1) return;
  const auto each_received = [&](const auto& use) {
    for (int member = 0; member < world_.size(); ++member) {
      const Range rows = member == rank_ ? Range() : rows_in_shipment(block, member);
      for (const Row& made : block.rows_of(member).subspan(rows.begin, rows.size())) {
        for (const Order& order : rings_[made.ring].orders) {
          if (order.rank == rank_) use(member, made.map - block.maps().begin, order);
        }
      }
    }
  };
  std::ranges::fill(incoming_counts_, 0);
  each_received([&](int member, std::int64_t /*map*/, const Order& order) {
    incoming_counts_[member] += static_cast<int>(order.count);
  });
  world_.exchange(outgoing_.data(), outgoing_counts_, incoming_.data(), incoming_counts_);
  const double* next = incoming_.data();
  each_received([&](int /*member*/, std::int64_t map, const Order& order) {
    std::copy_n(next, order.count, row(map, order.row) + placement_.arcs[order.row].begin);
    next += order.count;
  });
}

}  // namespace ringwalk
