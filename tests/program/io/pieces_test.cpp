#include <doctest/doctest.h>

#include <algorithm>
#include <cstring>
#include <numeric>
#include <random>

#include "program/io/piece_buffer.hpp"

namespace ringwalk::test {
namespace {

struct Delivery {
  std::int64_t wrong = 0;  // values that were lost, misplaced or written twice
  double large_share = 0;
  std::int64_t most_waiting = 0;  // bytes
};

// Passes rings through a buffer in this order. Each value tells its place.
template <class Stored>
Delivery deliver(const std::vector<std::int64_t>& rings, std::int64_t ring_size,
                 PieceBuffer::Runs runs = PieceBuffer::Runs::any) {
  constexpr auto width = static_cast<std::int64_t>(sizeof(Stored));
  const auto value_at = [](std::int64_t place) { return static_cast<double>(place % 1000003); };
  const std::int64_t total = std::ssize(rings) * ring_size;
  Delivery delivery;
  std::vector<char> writes(total);
  std::int64_t waiting = 0;
  PieceBuffer buffer(width, runs, [&](Range places, const char* bytes) {
    for (std::int64_t place = places.begin; place < places.end; ++place, bytes += width) {
      Stored value{};
      std::memcpy(&value, bytes, width);
      writes[place] += value == value_at(place) ? 1 : 2;
    }
    waiting -= places.size() * width;
    if (places.size() * width >= PieceBuffer::piece_bytes)
      delivery.large_share += static_cast<double>(places.size()) / static_cast<double>(total);
  });
  std::vector<double> values(ring_size);
  for (const std::int64_t ring : rings) {
    for (std::int64_t i = 0; i < ring_size; ++i) values[i] = value_at(ring * ring_size + i);
    if (double* room = buffer.room_for({ring * ring_size, (ring + 1) * ring_size})) {
      std::ranges::copy(values, room);
    } else {
      buffer.add(ring * ring_size, values);
    }
    waiting += ring_size * width;
    delivery.most_waiting = std::max(delivery.most_waiting, waiting);
  }
  buffer.flush();
  delivery.wrong = total - std::ranges::count(writes, 1);
  return delivery;
}

// Ring by ring from the equator to both poles, of all maps at once.
std::vector<std::int64_t> walked_order(std::int64_t maps, std::int64_t rings) {
  std::vector<std::int64_t> order;
  for (std::int64_t step = 0; step < rings / 2; ++step) {
    for (std::int64_t equator = rings / 2; equator < maps * rings; equator += rings)
      order.insert(order.end(), {equator - 1 - step, equator + step});
  }
  return order;
}

}  // namespace

TEST_SUITE_BEGIN("io");

TEST_CASE("rings in any order are each written once, in their place") {
  std::vector<std::int64_t> order(30'000);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::shuffle(order, std::mt19937(1));
  CHECK(deliver<double>(order, 1).wrong == 0);
  CHECK(deliver<float>(order, 37).wrong == 0);
  CHECK(deliver<double>({2, 0, 3, 1}, 1 << 20).wrong == 0);
}

TEST_CASE("interleaved maps are written in large pieces, from a bounded buffer") {
  const Delivery few = deliver<float>(walked_order(2, 1000), 5000);
  CHECK(few.wrong == 0);
  CHECK(few.large_share > 0.9);
  CHECK(few.most_waiting < 13 << 20);

  const Delivery tiny = deliver<double>(walked_order(600, 16), 32);
  CHECK(tiny.wrong == 0);
  CHECK(tiny.large_share == 1);

  const Delivery too_many = deliver<double>(walked_order(40, 130), 2000);
  CHECK(too_many.wrong == 0);
  CHECK(too_many.most_waiting <= 64 << 20);
}

TEST_CASE("large pages are written whole and at once, and lose nothing in any order") {
  constexpr auto large = PieceBuffer::Runs::few_and_long;
  for (const Delivery& few : {deliver<double>(walked_order(2, 1000), 3000, large),
                              deliver<float>(walked_order(2, 1000), 5000, large)}) {
    CHECK(few.wrong == 0);
    CHECK(few.large_share > 0.95);
    CHECK(few.most_waiting < 7 << 20);
  }

  std::vector<std::int64_t> order(3000);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::shuffle(order, std::mt19937(2));
  CHECK(deliver<double>(order, 3000, large).wrong == 0);  // more pages than there is room for
  CHECK(deliver<double>({2, 0, 3, 1}, 1 << 20, large).wrong == 0);
}

TEST_SUITE_END();
}  // namespace ringwalk::test
