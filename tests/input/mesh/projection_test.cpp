#include <doctest/doctest.h>

#include "input/mesh/memory_dataset.hpp"

namespace ringwalk::test::meshes {
namespace {

const std::vector<Dimension> plane{{"y", 3}, {"x", 3}};

// The diagonal is at the latitudes -22, 5 and 80, and the longitudes -47, 10 and 170.
MemoryDataset plane_with_axes(const Attributes& y, const Attributes& x) {
  MemoryDataset dataset;
  dataset.add("y", {plane[0]}, y, {-22, 5, 80});
  dataset.add("x", {plane[1]}, x, {-47, 10, 170});
  return dataset;
}

MemoryDataset rotated_plane() {
  return plane_with_axes({{"standard_name", "grid_latitude"}, {"units", "degrees"}},
                         {{"standard_name", "grid_longitude"}, {"units", "degrees"}});
}

void add_pole(MemoryDataset& dataset, double latitude = 37.5, double longitude = 177.5,
              double north_longitude = 0) {
  dataset.add("pole", {}, {{"grid_mapping_name", "rotated_latitude_longitude"}}).numbers = {
      {"grid_north_pole_latitude", {latitude}},
      {"grid_north_pole_longitude", {longitude}},
      {"north_pole_grid_longitude", {north_longitude}}};
}

}  // namespace

TEST_SUITE_BEGIN("mesh");

// The true coordinates are from PROJ: cs2cs +proj=ob_tran +o_proj=longlat +o_lat_p=LATITUDE
// +lon_0=180+LONGITUDE +o_lon_p=NORTH_LONGITUDE +to +proj=longlat.
TEST_CASE("rotated axes are turned as PROJ turns them, whether or not they are named") {
  MemoryDataset dataset = rotated_plane();
  dataset.add("t", plane, {{"grid_mapping", "pole"}});
  std::vector<double> latitudes;
  std::vector<double> longitudes;
  SUBCASE("over Europe") {
    add_pole(dataset);
    latitudes = {15.8798704, 56.2412224, 27.6352758};
    longitudes = {312.6701278, 15.6374541, 175.5494667};
  }
  SUBCASE("with a southern pole and a turn about it") {
    add_pole(dataset, -30, 20, -25);
    latitudes = {68.7170479, 41.5389548, -39.6178056};
    longitudes = {93.1166970, 330.2369125, 23.3447786};
  }
  for (const MeshRequest& request : {MeshRequest{"mesh.nc"}, MeshRequest{"mesh.nc", "y", "x"}}) {
    CHECK(dataset.remarks(request) == "silent");
    const Mesh mesh = dataset.file(request).mesh;
    check_angles({mesh.latitudes[0], mesh.latitudes[4], mesh.latitudes[8]}, latitudes, 1e-7);
    check_angles({mesh.longitudes[0], mesh.longitudes[4], mesh.longitudes[8]}, longitudes, 1e-7);
  }
}

TEST_CASE("a rotation that the file states only in part") {
  MemoryDataset dataset = rotated_plane();
  std::string remarks = "notice: mesh.nc: 'y' ";
  double first_latitude = 15.8798704;
  check_starts(dataset.remarks(), "error: mesh.nc: 'y' is the latitude of a rotated grid");
  check_starts(dataset.remarks({"mesh.nc", "y", "x"}), remarks + "is read as a true latitude");
  SUBCASE("no data name the pole") { remarks += "is turned by the file's rotated pole"; }
  SUBCASE("the axes have no standard names") {
    dataset = plane_with_axes({{"long_name", "latitude"}}, {{"long_name", "longitude"}});
    dataset.add("t", plane, {{"grid_mapping", "pole: x y"}});
    remarks += "is taken for a rotated axis";
  }
  SUBCASE("the axes are said to be true") {
    dataset = plane_with_axes({{"units", "degrees_north"}}, {{"units", "degrees_east"}});
    dataset.add("t", plane, {{"grid_mapping", "pole"}});
    remarks += "is read as a true latitude, though its data have the grid_mapping 'pole'";
    first_latitude = -22;
  }
  SUBCASE("true coordinates are stored too") {
    dataset.add_pair("lat", "lon", plane, 50);
    dataset.add("t", plane, {{"grid_mapping", "pole"}});
    remarks = "silent";
    first_latitude = 50;
  }
  add_pole(dataset);
  check_starts(dataset.remarks(), remarks);
  check_angles({dataset.file().mesh.latitudes[0]}, {first_latitude}, 1e-7);
}

TEST_CASE("a map projection needs true coordinates") {
  MemoryDataset dataset;
  SUBCASE("known by its axes") {
    dataset = plane_with_axes({{"standard_name", "projection_y_coordinate"}, {"units", "rad"}},
                              {{"standard_name", "projection_x_coordinate"}, {"units", "rad"}});
  }
  SUBCASE("known by its grid_mapping") {
    dataset = plane_with_axes({{"units", "km"}}, {{"units", "km"}});
    dataset.add("crs", {}, {{"grid_mapping_name", "polar_stereographic"}});
  }
  dataset.add("t", plane, {{"grid_mapping", "crs"}, {"coordinates", "origin_lat origin_lon"}});
  check_starts(dataset.remarks(), "error: mesh.nc: 't' lies on a map projection");
  check_starts(dataset.remarks({"mesh.nc", "y", "x"}),
               "error: mesh.nc: 'y' lies on a map projection");
  dataset.add_pair("origin_lat", "origin_lon", {});
  check_starts(dataset.remarks(), "error: mesh.nc: 't' lies on a map projection");
  dataset.add_pair("lat", "lon", plane, 50);
  CHECK(dataset.remarks() == "silent");
  CHECK(dataset.file().mesh.size() == 9);
}

TEST_SUITE_END();

}  // namespace ringwalk::test::meshes
