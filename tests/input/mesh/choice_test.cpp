// Which points a file gives. A set that should be read has the latitude 50, and the others 0.
#include <doctest/doctest.h>

#include "input/mesh/memory_dataset.hpp"

namespace ringwalk::test::meshes {
namespace {

const Dimension cells{"cell", 2};
const Dimension corners{"nv", 3};
const Dimension nodes{"node", 4};
const Dimension grid_rows{"y", 3};
const Dimension grid_columns{"x", 5};

void check_chosen(const MemoryDataset& dataset, const std::string& remarks = "silent") {
  check_starts(dataset.remarks(), remarks);
  CHECK(dataset.file().mesh.latitudes[0] == 50);
}

}  // namespace

TEST_SUITE_BEGIN("mesh");

TEST_CASE("ICON's grid_latitude is a true latitude in radians") {
  MemoryDataset icon;
  icon.add("clon", {cells},
           {{"units", "radian"}, {"standard_name", "grid_longitude"}, {"bounds", "clon_vertices"}},
           {0.1, 0.2});
  icon.add("clat", {cells},
           {{"units", "radian"}, {"standard_name", "grid_latitude"}, {"bounds", "clat_vertices"}},
           {0.9, 0.8});
  SUBCASE("beside its corners") {
    icon.add("clon_vertices", {cells, corners}, {{"units", "radian"}});
    icon.add("clat_vertices", {cells, corners}, {{"units", "radian"}});
  }
  SUBCASE("beside a copy without units") {
    icon.add("lon_cell_centre", {cells}, {}, {0.1, 0.2});
    icon.add("lat_cell_centre", {cells}, {}, {0.9, 0.8});
  }
  CHECK(icon.remarks() == "silent");
  check_angles(icon.file().mesh.latitudes, {51.566, 45.837}, 1e-3);
  check_angles(icon.file().mesh.longitudes, {5.730, 11.459}, 1e-3);
}

TEST_CASE("what a file states decides before a model's name for its centres") {
  MemoryDataset dataset;
  dataset.add_pair("clat", "clon", {nodes});
  dataset.add_pair("lat", "lon", {cells}, 50);
  SUBCASE("the dimensions of its data") { dataset.add("t", {cells}); }
  SUBCASE("coordinates") {
    dataset.add("t", {cells}, {{"coordinates", "time lon lat"}});
    dataset.add("u", {nodes});
  }
  SUBCASE("face_coordinates") {
    dataset.add("mesh", {}, {{"face_coordinates", "lon lat"}});
    dataset.add("u", {nodes}, {{"coordinates", "clon clat"}});
  }
  SUBCASE("bounds") { dataset.add("edges", {}, {{"bounds", "clat"}}); }
  check_chosen(dataset);
}

TEST_CASE("a link is followed within, above and below its group") {
  for (const auto& [owner, link] : Attributes{{"m/mesh", "b_x b_y"},
                                              {"m/deep/mesh", "b_x b_y"},
                                              {"mesh", "m/b_x m/b_y"},
                                              {"n/mesh", "/m/b_x /m/b_y"},
                                              {"o/mesh", "../m/b_x ../m/b_y"}}) {
    MemoryDataset dataset;
    dataset.add(owner, {}, {{"face_coordinates", link}});
    dataset.add_pair("b_y", "b_x", {nodes});
    dataset.add_pair("m/b_y", "m/b_x", {cells}, 50);
    check_chosen(dataset);
  }
}

TEST_CASE("bounds are read only if they are named") {
  MemoryDataset dataset;
  dataset.add("a", {cells}, {{"bounds", "lat_b"}});
  dataset.add_pair("lat_b", "lon_b", {cells, corners});
  check_starts(dataset.remarks(), "error: mesh.nc: nothing tells a latitude");
  CHECK(dataset.file({"mesh.nc", "lat_b"}).mesh.size() == 6);
}

TEST_CASE("the pixels of a swath or a grid are preferred to other positions") {
  MemoryDataset dataset;
  dataset.add("t", {grid_rows, grid_columns});
  SUBCASE("a track") {
    dataset.add_pair("lat", "lon", {grid_rows});
    dataset.add_pair("pixel_lat", "pixel_lon", {grid_rows, grid_columns}, 50);
  }
  SUBCASE("nominal axes") {
    dataset.add("y", {grid_rows}, {{"units", "degrees_north"}});
    dataset.add("x", {grid_columns}, {{"units", "degrees_east"}});
    dataset.add_pair("lat", "lon", {grid_rows, grid_columns}, 50);
  }
  SUBCASE("corners that no attribute names") {
    dataset.add("y", {grid_rows}, {{"units", "degrees_north"}}, {50});
    dataset.add("x", {grid_columns}, {{"units", "degrees_east"}});
    dataset.add_pair("lat_b", "lon_b", {grid_rows, grid_columns, nodes});
  }
  check_chosen(dataset);
}

TEST_CASE("points that may not be the centres get a notice, unless they are named") {
  MemoryDataset dataset;
  std::string notice = "notice: mesh.nc: 'y' ";
  SUBCASE("nodes") {
    dataset.add("mesh", {}, {{"node_coordinates", "x y"}});
    dataset.add_pair("y", "x", {nodes}, 50);
    notice += "holds the mesh's nodes";
  }
  SUBCASE("a supergrid") {
    dataset.add_pair("y", "x", {{"nyp", 3}, {"nxp", 5}}, 50);
    notice += "seems to be a supergrid";
  }
  SUBCASE("one position beside an image") {
    dataset.add_pair("y", "x", {}, 50);
    dataset.add("t", {cells, nodes});
    notice += "is not where the file's data lie, such as 't' (2 x 4)";
  }
  SUBCASE("axes whose data name coordinates that the file lacks") {
    dataset.add("y", {grid_rows}, {{"units", "degrees_north"}}, {50});
    dataset.add("x", {grid_columns}, {{"units", "degrees_east"}});
    dataset.add("t", {grid_rows, grid_columns}, {{"coordinates", "geolon geolat"}});
    notice += "seems to be only nominal";
  }
  check_chosen(dataset, notice);
  CHECK(dataset.remarks({"mesh.nc", "y", "x"}) == "silent");
}

TEST_CASE("a single station is a mesh") {
  MemoryDataset station;
  station.add_pair("lat", "lon", {}, 50);
  station.add("t", {{"time", 9}, {"height", 4}}, {{"coordinates", "lat lon"}});
  check_chosen(station);
}

TEST_CASE("cell numbers are not degrees") {
  const auto tile = [](const std::string& y, const std::string& x, double first) {
    MemoryDataset dataset;
    dataset.add(y, {{y, 3}}, {{"units", "degrees_N"}}, {first, first + 1, first + 2});
    dataset.add(x, {{x, 2}}, {{"units", "degrees_E"}}, {first, first + 1});
    return dataset;
  };
  for (const double first : {1, 95})
    check_starts(tile("grid_yt", "grid_xt", first).remarks(),
                 "error: mesh.nc: 'grid_yt' and 'grid_xt' count up");
  CHECK(tile("grid_yt", "grid_xt", 1).remarks({"mesh.nc", {}, {}, AngleUnit::degrees}) == "silent");
  CHECK(tile("grid_yt", "grid_xt", 1.5).remarks() == "silent");
  check_starts(tile("lat", "lon", 1).remarks(), "notice: mesh.nc: 'lat' and 'lon' count up");
  CHECK(tile("lat", "lon", 40).remarks() == "silent");
}

TEST_SUITE_END();

}  // namespace ringwalk::test::meshes
