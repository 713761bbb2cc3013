#include "ringwalk/input/mesh/packing.hpp"

#include <doctest/doctest.h>
#include <netcdf.h>

#include "input/mesh/memory_dataset.hpp"

namespace ringwalk::test::meshes {
namespace {

mesh::Variable stored_as(mesh::NumberKind kind, std::size_t bytes) {
  mesh::Variable variable{"lon", {}, bytes};
  variable.kind = kind;
  return variable;
}

}  // namespace

TEST_SUITE_BEGIN("mesh");

TEST_CASE("each type but the bytes has netCDF's default fill, unless it has one of its own") {
  using enum mesh::NumberKind;
  const auto is_fill = [](mesh::NumberKind kind, auto value) {
    return mesh::Packing(stored_as(kind, sizeof value)).is_fill(static_cast<double>(value));
  };
  CHECK(is_fill(signed_integer, NC_FILL_SHORT));
  CHECK(is_fill(signed_integer, NC_FILL_INT));
  CHECK(is_fill(signed_integer, NC_FILL_INT64));
  CHECK(is_fill(unsigned_integer, static_cast<unsigned short>(NC_FILL_USHORT)));
  CHECK(is_fill(unsigned_integer, NC_FILL_UINT));
  CHECK(is_fill(unsigned_integer, NC_FILL_UINT64));
  CHECK(is_fill(floating, NC_FILL_FLOAT));
  CHECK(is_fill(floating, NC_FILL_DOUBLE));
  CHECK_FALSE(is_fill(signed_integer, NC_FILL_BYTE));
  CHECK_FALSE(is_fill(signed_integer, int{NC_FILL_SHORT}));

  mesh::Variable own = stored_as(signed_integer, 2);
  own.numbers["_FillValue"] = {-1};
  CHECK(mesh::Packing(own).is_fill(-1));
  CHECK_FALSE(mesh::Packing(own).is_fill(NC_FILL_SHORT));
}

TEST_CASE("_Unsigned holds for the values, the fill and the valid range") {
  mesh::Variable variable = stored_as(mesh::NumberKind::signed_integer, 2);
  variable.texts["_Unsigned"] = "true";
  variable.numbers = {
      {"scale_factor", {0.01}}, {"_FillValue", {-1}}, {"valid_range", {0, 36000 - 65536}}};
  const mesh::Packing packing(variable);
  CHECK(packing.unpacked(-30536) == doctest::Approx(350));
  CHECK(packing.is_valid(-30536));
  CHECK_FALSE(packing.is_valid(36001 - 65536));
  CHECK(packing.is_fill(-1));
}

TEST_CASE("a valid range masks, with a notice if it masks what could be angles") {
  const auto with_longitude = [](double longitude) {
    MemoryDataset dataset;
    dataset.add("lat", {{"n", 2}}, {}, {10, 20});
    dataset.add("lon", {{"n", 2}}, {}, {179.85F, longitude}).numbers["valid_range"] = {-180,
                                                                                       179.85};
    return dataset;
  };
  CHECK(with_longitude(-999).remarks() == "silent");
  check_angles(with_longitude(-999).file().mesh.latitudes, {10, NAN});
  check_starts(with_longitude(200).remarks(), "notice: mesh.nc: the valid range of 'lon' masks 1 ");
}

TEST_SUITE_END();

}  // namespace ringwalk::test::meshes
