#include "ringwalk/input/config/number_lists.hpp"
#include "ringwalk/input/config/readers.hpp"
#include "ringwalk/input/config/scalars.hpp"
#include "ringwalk/input/mesh/read_mesh.hpp"

namespace ringwalk::config {
namespace {

std::shared_ptr<const Mesh> read_mesh_file(Section& grid, Reading& reading) {
  MeshRequest request{table_request(grid, {}, reading).path};
  if (grid.has("lat_name")) request.lat_name = read_text(grid.at("lat_name"), "grid.lat_name");
  if (grid.has("lon_name")) request.lon_name = read_text(grid.at("lon_name"), "grid.lon_name");
  if (grid.has("units"))
    request.units = static_cast<AngleUnit>(grid.choice("units", {"degrees", "radians"}));
  try {
    MeshFile file = read_mesh(request);
    reading.add({std::move(file.reading), std::move(file.notices)});
    return std::make_shared<const Mesh>(std::move(file.mesh));
  } catch (const InputError& error) {
    grid.at("path").refuse(error.what());
  }
}

std::shared_ptr<const Mesh> listed_or_read(Section& grid, Reading& reading) {
  if (!grid.has("path")) {
    grid.allow_only({"type", "latitudes", "longitudes", "resolution_km", "region"},
                    "points that are not read from a path");
    if (!grid.has("latitudes") && !grid.has("longitudes")) return Grid::points().mesh();
    const std::vector<double> latitudes = grid.reals("latitudes");
    if (latitudes.empty()) grid.at("latitudes").refuse("grid.latitudes is empty; list the points");
    return Grid::points(latitudes, grid.reals("longitudes")).mesh();
  }
  grid.allow_only({"type", "path", "lat_name", "lon_name", "units", "resolution_km", "region"},
                  "points from a path");
  return read_mesh_file(grid, reading);
}

}  // namespace

Grid read_points(Section& grid, Node& node, Reading& reading) {
  grid.allow_only({"type", "path", "lat_name", "lon_name", "units", "latitudes", "longitudes",
                   "resolution_km", "region"},
                  "the points grid");
  if (!node.mesh) node.mesh = listed_or_read(grid, reading);
  Grid points(node.mesh);
  if (grid.has("resolution_km")) points = points.with_resolution(grid.positive("resolution_km"));
  if (!grid.has("region")) return points;
  Section region = grid.section("region", {"lat", "lon", "radius_km"});
  return points.with_region({region.real("lat"), region.real("lon"), region.positive("radius_km")});
}

void store_point_defaults(const Grid& points, Node& node) {
  if (!points.resolution_km() || !points.region()) return;
  const auto number = [&](const char* key, double value) {
    return Node{Node::Kind::scalar, node.place, key, spell_number(value), {}};
  };
  const auto [latitude, longitude, radius_km] = *points.region();
  node.remove({"resolution_km", "region"});
  node.children.push_back(number("resolution_km", *points.resolution_km()));
  node.children.push_back(
      {Node::Kind::map,
       node.place,
       "region",
       {},
       {number("lat", latitude), number("lon", longitude), number("radius_km", radius_km)}});
}

}  // namespace ringwalk::config
