#include <set>

#include "ringwalk/input/config/number_lists.hpp"
#include "ringwalk/input/config/readers.hpp"
#include "ringwalk/input/config/scalars.hpp"
#include "ringwalk/input/mesh/read_mesh.hpp"
#include "ringwalk/input/table/bytes.hpp"
#include "ringwalk/plan/region.hpp"

namespace ringwalk::config {
namespace {

// `path` is the value of grid.path, or one of its items.
Mesh read_mesh_file(const Node& path, Section& grid, Reading& reading) {
  Node entry{Node::Kind::map, path.place, {}, {}, {path}};
  entry.children[0].key = "path";
  Section alone(entry, "grid", {"path"});
  MeshRequest request{table_request(alone, {}, reading).path};
  if (grid.has("lat_name")) request.lat_name = read_text(grid.at("lat_name"), "grid.lat_name");
  if (grid.has("lon_name")) request.lon_name = read_text(grid.at("lon_name"), "grid.lon_name");
  if (grid.has("units"))
    request.units = static_cast<AngleUnit>(grid.choice("units", {"degrees", "radians"}));
  try {
    MeshFile file = read_mesh(request);
    reading.add({std::move(file.reading), std::move(file.notices)});
    return std::move(file.mesh);
  } catch (const InputError& error) {
    path.refuse(error.what());
  }
}

Mesh read_tiles(const Node& paths, Section& grid, Reading& reading) {
  if (paths.children.empty())
    paths.refuse("grid.path is an empty list; name the file of each tile");
  Mesh stack;
  std::set<std::string> names;
  for (const Node& path : paths.children) {
    if (!names.insert(read_text(path, "an item of grid.path")).second)
      path.refuse("grid.path lists " + path.text + " twice; name each tile once");
    const Mesh tile = read_mesh_file(path, grid, reading);
    try {
      add_tile(stack, tile, path.text);
    } catch (const InputError& error) {
      path.refuse(error.what());
    }
  }
  return stack;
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
  const Node& path = grid.at("path");
  return std::make_shared<const Mesh>(path.kind == Node::Kind::list
                                          ? read_tiles(path, grid, reading)
                                          : read_mesh_file(path, grid, reading));
}

Region read_region(Section& grid) {
  Node& node = grid.at("region");
  if (node.kind == Node::Kind::map) {
    Section cap = grid.section("region", {"lat", "lon", "radius_km"});
    return {cap.real("lat"), cap.real("lon"), cap.positive("radius_km")};
  }
  if (table::lower_case(node.text) != "global") {
    node.refuse(
        "grid.region must be 'global', or a cap such as {lat: 50, lon: 10, radius_km: 700}");
  }
  node.text = "global";
  return whole_sphere;
}

}  // namespace

Grid read_points(Section& grid, Node& node, Reading& reading) {
  grid.allow_only({"type", "path", "lat_name", "lon_name", "units", "latitudes", "longitudes",
                   "resolution_km", "region"},
                  "the points grid");
  if (!node.mesh) node.mesh = listed_or_read(grid, reading);
  Grid points(node.mesh);
  if (grid.has("resolution_km")) points = points.with_resolution(grid.positive("resolution_km"));
  return grid.has("region") ? points.with_region(read_region(grid)) : points;
}

void store_point_defaults(const Grid& points, Node& node) {
  if (!points.resolution_km() || !points.region()) return;
  const auto number = [&](const char* key, double value) {
    return Node{Node::Kind::scalar, node.place, key, spell_number(value), {}};
  };
  const auto [latitude, longitude, radius_km] = *points.region();
  const Node* given = node.find("region");
  Node region{Node::Kind::map,
              node.place,
              "region",
              {},
              {number("lat", latitude), number("lon", longitude), number("radius_km", radius_km)}};
  if (given != nullptr && given->text == "global") region = *given;
  node.remove({"resolution_km", "region"});
  node.children.push_back(number("resolution_km", *points.resolution_km()));
  node.children.push_back(std::move(region));
}

}  // namespace ringwalk::config
