#include "ringwalk/engine/points/placement.hpp"

#include <algorithm>
#include <numeric>

namespace ringwalk {
namespace {

// The column that follows the widest gap between the points.
std::int64_t first_column(const std::vector<bool>& used) {
  const std::int64_t nlon = std::ssize(used);
  Range widest;
  for (std::int64_t begin = 0, column = 0; column < 2 * nlon; ++column) {
    if (!used[column % nlon]) continue;
    if (column - begin > widest.size()) widest = {begin, column};
    begin = column + 1;
  }
  return widest.end % nlon;
}

void widen(Range& arc, Range by) {
  if (by.size() == 0) return;
  arc = arc.size() == 0 ? by : Range{std::min(arc.begin, by.begin), std::max(arc.end, by.end)};
}

}  // namespace

Placement::Placement(const HiddenGrid& hidden, std::int64_t count, const Locate& locate)
    : arcs(hidden.rows()) {
  const int taps = hidden.stencil.taps;
  const std::int64_t height = belt_rings(hidden);
  const std::int64_t width = std::max<std::int64_t>(32, hidden.nlon / 256);
  const std::int64_t buckets_per_belt = divide_up(hidden.nlon, width);
  const std::int64_t first_rows = hidden.rows() - taps + 1;
  // Where pixels hold several points, each is a bucket of its own within its bucket.
  const std::int64_t pixels = count > 4 * first_rows * hidden.nlon ? height * width : 1;
  const auto each_point = [&](const auto& use) {
    for (std::int64_t point = 0; point < count; ++point) {
      const HiddenGrid::Position at = locate(point);
      if (at.ring < 0) continue;
      const auto ring = static_cast<std::int64_t>(at.ring);
      const auto column = static_cast<std::int64_t>(at.column);
      const std::int64_t pixel = pixels == 1 ? 0 : column % width * height + ring % height;
      use(point, at, ring, column,
          (ring / height * buckets_per_belt + column / width) * pixels + pixel);
    }
  };

  // A counting sort by bucket, within which the points keep their order.
  std::vector<bool> used(hidden.nlon);
  std::vector<std::int64_t> starts(divide_up(first_rows, height) * buckets_per_belt * pixels + 1);
  each_point([&](std::int64_t, HiddenGrid::Position, std::int64_t, std::int64_t column,
                 std::int64_t bucket) {
    used[column] = true;
    ++starts[bucket + 1];
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (std::size_t bucket = buckets_per_belt * pixels; bucket < starts.size();
       bucket += buckets_per_belt * pixels)
    belt_starts.push_back(starts[bucket]);

  const std::int64_t first = first_column(used);
  origin = first - hidden.margin();
  spots.resize(starts.back());
  std::vector<Range> starting(first_rows);  // the columns of the stencils that start on each row
  each_point([&](std::int64_t point, HiddenGrid::Position at, std::int64_t ring,
                 std::int64_t column, std::int64_t bucket) {
    const auto offset = [](double x, std::int64_t whole) {
      const auto units = static_cast<std::int64_t>((x - static_cast<double>(whole)) * 0x1p32);
      return static_cast<std::int32_t>(units - (std::int64_t{1} << 31));
    };
    const std::int64_t own = column - first + (column < first ? hidden.nlon : 0);
    spots[starts[bucket]++] = {static_cast<std::uint32_t>(point), static_cast<std::uint32_t>(own),
                               static_cast<std::uint32_t>(ring % height), offset(at.ring, ring),
                               offset(at.column, column)};
    widen(starting[ring], {own, own + taps});
  });
  for (std::int64_t row = 0; row < first_rows; ++row) {
    for (int tap = 0; tap < taps; ++tap) widen(arcs[row + tap], starting[row]);
  }
}

std::vector<double> Placement::wanted_rings(const HiddenGrid& hidden) const {
  std::vector<double> wanted(hidden.rings);
  for (std::int64_t row = 0; row < hidden.rows(); ++row) {
    if (arcs[row].size() > 0) wanted[hidden.ring_of(row)] = 1;
  }
  return wanted;
}

}  // namespace ringwalk
