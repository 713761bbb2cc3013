#include "ringwalk/model/grid/mesh.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ringwalk/error.hpp"
#include "ringwalk/grid.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk {
namespace {

// A latitude in float32, or from radians, overshoots a pole by less.
constexpr double farthest_latitude = 90 + 1e-4;
// Beyond this a number is no longitude, but a mark for a missing one.
constexpr double farthest_longitude = 1e6;

}  // namespace

std::string shape_text(std::span<const Dimension> dimensions) {
  std::string text;
  for (const Dimension& dimension : dimensions)
    text += fmt::format("{}{}", text.empty() ? "" : " x ", dimension.size);
  return text.empty() ? "1" : text;
}

void add_tile(Mesh& stack, const Mesh& tile, const std::string& name) {
  if (stack.dimensions.empty()) {
    stack.dimensions = {{"tile", 0}};
    for (const auto& [title, size] : tile.dimensions)
      stack.dimensions.push_back({title == "tile" ? "tile_index" : title, size});
  }
  const std::span shape = std::span(stack.dimensions).subspan(1);
  if (!std::ranges::equal(shape, tile.dimensions, {}, &Dimension::size, &Dimension::size)) {
    throw InputError(
        fmt::format("{}: has {} points, and the first tile has {}; list tiles of one shape", name,
                    shape_text(tile.dimensions), shape_text(shape)));
  }
  if (stack.size() + tile.size() > limits::points) {
    throw InputError(fmt::format(
        "{}: takes the tiles beyond the limit of {} points; make the maps of a few at a time", name,
        limits::points));
  }
  ++stack.dimensions[0].size;
  stack.latitudes.insert(stack.latitudes.end(), tile.latitudes.begin(), tile.latitudes.end());
  stack.longitudes.insert(stack.longitudes.end(), tile.longitudes.begin(), tile.longitudes.end());
}

void check_points(std::span<const double> latitudes, std::span<const double> longitudes,
                  Masks masks) {
  if (latitudes.size() != longitudes.size()) {
    throw InputError("grid", fmt::format("there are {} latitudes and {} longitudes; give one of "
                                         "each for every point",
                                         latitudes.size(), longitudes.size()));
  }
  if (std::ssize(latitudes) > limits::points) {
    throw InputError("grid", fmt::format("there are {} points, and the limit is {}",
                                         latitudes.size(), limits::points));
  }
  for (std::size_t i = 0; i < latitudes.size(); ++i) {
    const double lat = latitudes[i];
    const double lon = longitudes[i];
    if (std::abs(lat) <= farthest_latitude && std::abs(lon) <= farthest_longitude) continue;
    if (masks == Masks::allowed && std::isnan(lat) && std::isnan(lon)) continue;
    const bool swapped = std::abs(lat) <= 360 && std::abs(lon) <= 90;
    throw InputError(
        "grid", fmt::format("point {} (from 0) has latitude {} and longitude {}; give finite "
                            "degrees, with latitudes from -90 to 90{}",
                            i, lat, lon, swapped ? ", and see that the two are not swapped" : ""));
  }
}

Grid Grid::points(std::span<const double> latitudes, std::span<const double> longitudes) {
  check_points(latitudes, longitudes, Masks::refused);
  Mesh mesh{{}, {latitudes.begin(), latitudes.end()}, {longitudes.begin(), longitudes.end()}};
  if (!latitudes.empty()) mesh.dimensions = {{"point", std::ssize(latitudes)}};
  return Grid(std::make_shared<const Mesh>(std::move(mesh)));
}

Grid::Grid(std::shared_ptr<const Mesh> mesh)
    : kind_(Kind::points), rectangular_(false), pixels_(mesh->size()), mesh_(std::move(mesh)) {
  check_points(mesh_->latitudes, mesh_->longitudes, Masks::allowed);
}

Grid Grid::with_resolution(double km) const {
  const std::string key = "grid.resolution_km";
  if (kind_ != Kind::points) throw InputError(key, key + " goes only with points");
  if (!(km >= limits::finest_resolution_km && std::isfinite(km))) {
    throw InputError(key, fmt::format("{} is {}; it must be at least {}", key, km,
                                      limits::finest_resolution_km));
  }
  Grid grid = *this;
  grid.resolution_km_ = km;
  return grid;
}

Grid Grid::with_region(const Region& region) const {
  const std::string key = "grid.region";
  if (kind_ != Kind::points) throw InputError(key, key + " goes only with points");
  if (!(std::abs(region.latitude) <= 90 && std::abs(region.longitude) <= 360 &&
        region.radius_km > 0 && std::isfinite(region.radius_km))) {
    throw InputError(key, key +
                              " needs a lat from -90 to 90, a lon from -360 to 360 and a "
                              "positive radius_km");
  }
  Grid grid = *this;
  grid.region_ = region;
  return grid;
}

}  // namespace ringwalk
