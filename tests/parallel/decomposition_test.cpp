#include "ringwalk/parallel/decomposition.hpp"

#include <doctest/doctest.h>

#include <algorithm>

namespace ringwalk::test {
namespace {

Workload maps_of(std::int64_t nlat, std::int64_t samples) {
  return {nlat / 16 + 1, (nlat + 1) / 2, samples, 7};
}

// Whether the parts follow one another from 0 to `end`, with sizes within 1 and at most `largest`.
bool tiles(std::int64_t end, std::int64_t parts, std::int64_t largest, auto&& part) {
  std::int64_t at = 0;
  for (int i = 0; i < parts; ++i) {
    const Range range = part(i);
    if (range.begin != at || range.size() > largest || range.size() < end / parts ||
        range.size() > end / parts + 1)
      return false;
    at = range.end;
  }
  return at == end;
}

}  // namespace

TEST_SUITE_BEGIN("parallel");

TEST_CASE("modes, steps, rows and samples are covered once and evenly, in bounded memory") {
  for (const int ranks : {1, 2, 3, 7, 16, 32, 96, 1000, 4093, 4096}) {
    for (const std::int64_t nlat : {1, 3, 32, 721, 4096, 32768}) {
      for (const std::int64_t samples : {1, 5, 320'000}) {
        INFO(ranks, " ranks, ", nlat, " rings, ", samples, " samples");
        const Decomposition d(maps_of(nlat, samples), ranks);
        CHECK(d.groups * d.group_size == ranks);
        CHECK(d.groups <= samples);
        CHECK(tiles(d.strips, d.group_size, d.modes_per_member / 16,
                    [&](int i) { return d.strips_of(i); }));
        CHECK(tiles(d.steps, d.blocks, d.steps, [&](int i) { return d.steps_of(i); }));
        const std::int64_t rows = 2 * divide_up(d.steps, d.blocks) * d.batch_size;
        CHECK(tiles(rows, d.group_size, d.rows_per_member,
                    [&](int i) { return d.rows_of(i, rows); }));
        CHECK(tiles(std::min(samples, d.samples_per_round()), d.groups, d.batch_size, [&](int i) {
          return d.batch_of(i, {0, samples});
        }));
        CHECK(16 * d.message_size() * d.group_size <= 128 << 20);
      }
    }
  }
}

TEST_CASE("on thousands of ranks a large map gives every rank rings, in messages worth sending") {
  for (const int ranks : {64, 1000, 2048, 4096}) {
    INFO(ranks);
    const Decomposition d(maps_of(32768, 1), ranks);
    CHECK(2 * (d.steps / d.blocks) >= ranks);
    // A message is 16 KiB or more, unless the block is the whole map already.
    CHECK((16 * d.message_size() >= 16 << 10 || d.blocks == 1));
  }
}

TEST_CASE("many modes and many gains do not make a block large") {
  for (const int gains : {3, 7, 43, 337}) {
    for (const std::int64_t strips : {257, 65537}) {
      const Decomposition d({strips, 37, 100, gains}, 1);
      CHECK(16 * d.message_size() <= 128 << 20);
    }
  }
}

TEST_CASE("only maps too small for their ranks split by sample") {
  CHECK(Decomposition(maps_of(32, 320'000), 4096).groups == 4096);
  CHECK(Decomposition(maps_of(4096, 320'000), 4096).group_size == 16);
  CHECK(Decomposition(maps_of(4096, 320'000), 2).groups == 1);
  CHECK(Decomposition(maps_of(32, 1), 7).groups == 1);
}

TEST_SUITE_END();
}  // namespace ringwalk::test
