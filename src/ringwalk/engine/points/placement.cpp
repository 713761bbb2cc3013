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
  const std::int64_t tiles_per_belt = divide_up(hidden.nlon, width);
  const std::int64_t first_rows = hidden.rows() - taps + 1;
  // Where cells hold several points, each is a tile of its own within its tile.
  const std::int64_t cells = count > 4 * first_rows * hidden.nlon ? height * width : 1;
  const auto each_point = [&](const auto& use) {
    for (std::int64_t point = 0; point < count; ++point) {
      const HiddenGrid::Position at = locate(point);
      if (at.ring < 0) continue;
      const auto ring = static_cast<std::int64_t>(at.ring);
      const auto column = static_cast<std::int64_t>(at.column);
      const std::int64_t cell = cells == 1 ? 0 : column % width * height + ring % height;
      use(point, at, ring, column,
          (ring / height * tiles_per_belt + column / width) * cells + cell);
    }
  };

  // A counting sort by tile, within which the points keep their order.
  std::vector<bool> used(hidden.nlon);
  std::vector<std::int64_t> starts(divide_up(first_rows, height) * tiles_per_belt * cells + 1);
  each_point([&](std::int64_t, HiddenGrid::Position, std::int64_t, std::int64_t column,
                 std::int64_t tile) {
    used[column] = true;
    ++starts[tile + 1];
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (std::size_t tile = tiles_per_belt * cells; tile < starts.size();
       tile += tiles_per_belt * cells)
    belt_starts.push_back(starts[tile]);

  const std::int64_t first = first_column(used);
  origin = first - hidden.margin();
  spots.resize(starts.back());
  std::vector<Range> starting(first_rows);  // the columns of the stencils that start on each row
  each_point([&](std::int64_t point, HiddenGrid::Position at, std::int64_t ring,
                 std::int64_t column, std::int64_t tile) {
    const auto offset = [](double x, std::int64_t whole) {
      const auto units = static_cast<std::int64_t>((x - static_cast<double>(whole)) * 0x1p32);
      return static_cast<std::int32_t>(units - (std::int64_t{1} << 31));
    };
    const std::int64_t own = column - first + (column < first ? hidden.nlon : 0);
    spots[starts[tile]++] = {static_cast<std::uint32_t>(point), static_cast<std::uint32_t>(own),
                             static_cast<std::uint32_t>(ring % height), offset(at.ring, ring),
                             offset(at.column, column)};
    widen(starting[ring], {own, own + taps});
  });
  for (std::int64_t row = 0; row < first_rows; ++row) {
    for (int tap = 0; tap < taps; ++tap) widen(arcs[row + tap], starting[row]);
  }
}

}  // namespace ringwalk
