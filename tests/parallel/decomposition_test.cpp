#include "ringwalk/parallel/decomposition.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "ringwalk/engine/pipeline/sources.hpp"
#include "ringwalk/error.hpp"
#include "support/support.hpp"

namespace ringwalk::test {
namespace {

Workload maps_of(std::int64_t nlat, std::int64_t maps, bool band_limited = false) {
  const Spectrum spectrum = band_limited ? Spectrum::power_law(2, nlat) : Spectrum::matern(1, 5);
  return workload_of(plan_of(spectrum, Grid::equiangular(nlat, 2 * nlat), {}), {{0, maps}}, {});
}

Machine cluster_of(int ranks) { return {ranks, std::min(ranks, 32), 1, 4e9}; }

bool deals_every_strip_once(const Decomposition& d) {
  std::vector<int> owners(d.strips);
  for (int member = 0; member < d.group_size; ++member) {
    const Progression own = d.strips_of(member);
    if (own.count > d.modes_per_member / 16 || own.count < d.strips / d.group_size) return false;
    for (std::int64_t i = 0; i < own.count; ++i) ++owners.at(own[i]);
  }
  return std::ranges::count(owners, 1) == d.strips;
}

bool takes_every_pair_once(const Decomposition& d) {
  std::int64_t at = 0;
  for (std::int64_t block = 0; block < d.blocks; at = d.pairs_of(block++).end) {
    const Range pairs = d.pairs_of(block);
    if (pairs.begin != at || at % d.pair_grain != 0 || pairs.size() < 1 ||
        pairs.size() > d.pairs_per_block)
      return false;
  }
  return at == d.pairs;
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

TEST_CASE("modes, pairs, rows and maps are covered once and evenly, in bounded memory") {
  for (const bool band_limited : {false, true}) {
    for (const std::int64_t nlat : {1, 3, 32, 721, 4096, 32768}) {
      Workload work = maps_of(nlat, 1, band_limited);
      for (const int ranks : {1, 2, 3, 7, 32, 96, 1000, 4093}) {
        for (const std::int64_t maps : {1, 5, 320'000}) {
          INFO(ranks, " ranks, ", nlat, " rings, ", maps, " maps, band limit ", band_limited);
          work.maps = maps;
          const Decomposition d = Decomposition::fastest(work, cluster_of(ranks));
          CHECK(d.groups * d.group_size == ranks);
          CHECK(d.groups <= maps);
          CHECK(deals_every_strip_once(d));
          CHECK(takes_every_pair_once(d));
          const std::int64_t rows = 2 * d.pairs_per_block * d.batch_size;
          CHECK(tiles(rows, d.group_size, d.rows_per_member,
                      [&](int i) { return d.rows_of(i, rows); }));
          CHECK(tiles(std::min(maps, d.maps_per_round()), d.groups, d.batch_size, [&](int i) {
            return d.batch_of(i, {0, maps});
          }));
          CHECK(working_bytes(work, cluster_of(ranks), d) <= std::max(0x1p30 / ranks, 0x1p28));
        }
      }
    }
  }
}

TEST_CASE("on thousands of ranks a large map gives every rank rings, in messages worth sending") {
  const Workload work = maps_of(32768, 1);
  for (const int ranks : {64, 1000, 2048, 4096}) {
    INFO(ranks);
    const Decomposition d = Decomposition::fastest(work, cluster_of(ranks));
    CHECK(2 * (d.pairs / d.blocks) >= ranks);
    // A message is 16 KiB or more, unless the block is the whole map already.
    CHECK((16 * d.message_size() >= 16 << 10 || d.blocks == 1));
  }
}

TEST_CASE("an ensemble needs no transpose, and fewer maps keep theirs within a node") {
  CHECK(Decomposition::fastest(maps_of(4096, 8000), cluster_of(1000)).group_size == 1);
  CHECK(Decomposition::fastest(maps_of(1024, 128), cluster_of(2)).group_size == 1);
  CHECK(Decomposition::fastest(maps_of(32, 320'000), cluster_of(4096)).group_size == 1);
  const int few = Decomposition::fastest(maps_of(16384, 64), cluster_of(1024)).group_size;
  CHECK((few == 16 || few == 32));
  CHECK(Decomposition::fastest(maps_of(32, 1), cluster_of(7)).group_size == 7);
}

TEST_CASE("ranks share maps whose tables would not fit one of them") {
  const Workload work = maps_of(4096, 1024);
  Machine machine = cluster_of(32);
  CHECK(Decomposition::fastest(work, machine).group_size == 1);
  machine.bytes_per_rank = work.sources.table_bytes;
  CHECK(Decomposition::fastest(work, machine).group_size > 2);
}

TEST_CASE("a long series of small maps takes little memory") {
  const Spectrum both = Spectrum::sum(
      {Spectrum::gaussian(0.06).with_timescale(6), Spectrum::matern(1, 20).with_timescale(30)});
  Options options;
  options.step_hours = 1;
  const Workload work =
      workload_of(plan_of(both, Grid::octahedral(160), options), {{0, 3}, {0, 150}}, {});
  CHECK(working_bytes(work, {}, Decomposition::fastest(work, {})) < 32 << 20);
}

TEST_CASE("a block has pairs enough to repay fetching many states, and a small cache costs time") {
  const Workload work = workload_of(
      plan_of(Spectrum::matern(1.5, 10), Grid::equiangular(1024, 2048), {}), {{0, 32}}, {});
  const Decomposition d = Decomposition::fastest(work, {});
  CHECK(d.pairs_per_block >= 4);
  CHECK(run_seconds(work, {.shared_cache_bytes = 2e6}, d) > run_seconds(work, {}, d));
}

TEST_CASE("ranks_per_map forces the groups, if it divides the ranks") {
  const Workload work = maps_of(1024, 128);
  CHECK(decompose(work, cluster_of(6), {3}).groups == 2);
  CHECK(decompose(work, cluster_of(6), {64}).groups == 1);
  CHECK_THROWS_AS(check_sharing({4}, 6), InputError);
}

TEST_CASE("each rank's rings of a block are long enough a run for the file") {
  Workload work = maps_of(2048, 1);
  work.piece_pixels = 1 << 17;
  const Decomposition d = Decomposition::fastest(work, cluster_of(4));
  CHECK(2 * (d.pairs / d.blocks) / 4 * 4096 >= work.piece_pixels);
}

TEST_SUITE_END();
}  // namespace ringwalk::test
