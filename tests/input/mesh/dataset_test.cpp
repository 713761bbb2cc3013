// Files on disk. tests/cli/test_mesh_files.py has the layouts that netCDF4 writes.
#include <doctest/doctest.h>
#include <netcdf.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <fstream>
#include <future>

#include "input/mesh/memory_dataset.hpp"

namespace ringwalk::test::meshes {
namespace {

struct ScratchMesh {
  ~ScratchMesh() { ::unlink(path.c_str()); }
  std::string path = std::filesystem::temp_directory_path() / (std::to_string(getpid()) + "_mesh");
};

// What follows the file's name in the error.
std::string complaint_about(const std::string& bytes) {
  const ScratchMesh file;
  std::ofstream(file.path, std::ios::binary) << bytes;
  try {
    read_mesh({file.path});
  } catch (const InputError& error) {
    return std::string(error.what()).substr(file.path.size());
  }
  return "accepted";
}

}  // namespace

TEST_SUITE_BEGIN("mesh");

TEST_CASE("a format that is not read is named") {
  using namespace std::string_literals;
  check_starts(complaint_about("\xEF\xBB\xBF{\n  \"type\": \"FeatureCollection\","),
               ": is GeoJSON; write");
  check_starts(complaint_about("[ {\"lat\": 1, \"lon\": 2} ]"), ": is JSON");
  check_starts(complaint_about("<?xml version=\"1.0\"?><kml>"), ": is XML");
  check_starts(complaint_about("PK\x03\x04"), ": is a spreadsheet's workbook");
  check_starts(complaint_about("\0\0\x27\x0A"s), ": is a shapefile");
  check_starts(complaint_about("GRIB\0\0\0\x02"s), ": is GRIB");
  CHECK(complaint_about("GRIB_id,lat,lon\n7,10,20\n") == "accepted");
}

TEST_CASE("netCDF prints nothing from a second thread") {
  const ScratchMesh file;
  int id = 0;
  int variable = 0;
  REQUIRE(nc_create(file.path.c_str(), NC_NETCDF4, &id) == NC_NOERR);
  for (const char* name : {"lat", "lon"}) {
    const double degrees = 50;
    REQUIRE(nc_def_var(id, name, NC_DOUBLE, 0, nullptr, &variable) == NC_NOERR);
    REQUIRE(nc_put_var_double(id, variable, &degrees) == NC_NOERR);
  }
  REQUIRE(nc_close(id) == NC_NOERR);

  std::FILE* printed = std::tmpfile();
  const int terminal = dup(STDERR_FILENO);
  dup2(fileno(printed), STDERR_FILENO);
  auto whole = std::async(std::launch::async, read_mesh, MeshRequest{file.path});
  whole.wait();
  std::filesystem::resize_file(file.path, 100);
  auto damaged = std::async(std::launch::async, read_mesh, MeshRequest{file.path});
  damaged.wait();
  dup2(terminal, STDERR_FILENO);
  close(terminal);

  CHECK(lseek(fileno(printed), 0, SEEK_END) == 0);
  std::fclose(printed);
  check_angles(whole.get().mesh.latitudes, {50});
  CHECK_THROWS_AS(damaged.get(), InputError);
}

TEST_SUITE_END();

}  // namespace ringwalk::test::meshes
