#include <fmt/format.h>

#include "ringwalk/input/config/readers.hpp"
#include "ringwalk/input/config/scalars.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::config {
namespace {

bool is_reduced(Section& grid) {
  return grid.has("nlon") && grid.at("nlon").kind == Node::Kind::list;
}

std::vector<std::int64_t> ring_lengths(Section& grid) {
  std::vector<std::int64_t> lengths;
  for (Node& item : grid.at("nlon").children) {
    lengths.push_back(
        static_cast<std::int64_t>(read_whole(item, "an item of grid.nlon", limits::ring_size)));
  }
  return lengths;
}

Grid read_whole_rings(Section& grid, std::string_view type) {
  const auto takes = [&](const Section::Keys& keys) {
    grid.allow_only(keys, fmt::format("the {} grid", type));
  };
  if (type == "healpix") {
    takes({"type", "nside"});
    return Grid::healpix(grid.whole("nside"));
  }
  if (type == "octahedral") {
    takes({"type", "n"});
    return Grid::octahedral(grid.whole("n"));
  }
  if (type == "rings") {
    takes({"type", "latitudes", "nlon", "first_longitude", "lon_count"});
    const std::vector<double> latitudes = grid.reals("latitudes");
    return is_reduced(grid) ? Grid::from_latitudes(latitudes, ring_lengths(grid))
                            : Grid::from_latitudes(latitudes, grid.whole("nlon"));
  }
  const bool equiangular = type == "equiangular";
  takes(equiangular ? Section::Keys{"type", "nlat", "nlon", "poles", "first_longitude", "lon_count"}
                    : Section::Keys{"type", "nlat", "nlon", "first_longitude", "lon_count"});
  const std::int64_t nlat = grid.whole("nlat");
  if (is_reduced(grid)) {
    if (!equiangular) return Grid::gauss_legendre(nlat, ring_lengths(grid));
    grid.at("nlon").refuse(
        "grid.nlon is a list, which needs the type gauss_legendre or rings; change the type, or "
        "give a single value");
  }
  const std::int64_t nlon = grid.whole("nlon", 2 * std::min(nlat, limits::rings));
  return equiangular ? Grid::equiangular(nlat, nlon, grid.flag("poles", false))
                     : Grid::gauss_legendre(nlat, nlon);
}

}  // namespace

Grid read_grid(Node& node, Reading& reading) {
  Section grid(
      node, "grid",
      {"type", "nlat", "nside", "n", "path", "lat_name", "lon_name", "units", "latitudes",
       "longitudes", "nlon", "poles", "first_longitude", "lon_count", "resolution_km", "region"});
  const Section::Keys types{"equiangular", "gauss_legendre", "healpix",
                            "octahedral",  "rings",          "points"};
  if (!grid.has("type") && (grid.has("path") || grid.has("longitudes") || node.mesh))
    grid.at("type", "points");
  const std::string_view type = types[grid.choice("type", types)];
  if (type == "points") return read_points(grid, node, reading);
  Grid whole = read_whole_rings(grid, type);
  if (!grid.has("first_longitude") && !grid.has("lon_count")) return whole;
  std::optional<std::int64_t> count;
  if (grid.has("lon_count")) count = grid.whole("lon_count");
  return whole.with_longitudes(grid.real("first_longitude", "0"), count);
}

}  // namespace ringwalk::config
