// A file's content tells its format, and so its reader.
#include "ringwalk/input/mesh/dataset.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <sys/file.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string_view>
#include <utility>

#include "ringwalk/error.hpp"
#include "ringwalk/input/mesh/classic.hpp"
#include "ringwalk/input/table/archive.hpp"
#include "ringwalk/input/table/bytes.hpp"
#include "ringwalk/input/table/fits_file.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::mesh {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t telling_bytes = 512;

struct ForeignFormat {
  std::array<std::string_view, 4> starts;
  std::string_view name, remedy;
};

constexpr std::string_view by_gdal =
    "write its points as CSV, as 'ogr2ogr -t_srs EPSG:4326 -lco GEOMETRY=AS_XY points.csv FILE' "
    "does, and set lat_name: Y and lon_name: X";
constexpr std::string_view as_csv = "save its points as CSV, with the columns lat and lon";

constexpr auto foreign_binaries = std::to_array<ForeignFormat>({
    {{"PK\x03\x04"},
     "a spreadsheet's workbook, or another zip archive",
     "save the sheet with the points as CSV, or unpack the archive"},
    {{"\xD0\xCF\x11\xE0"}, "an Excel workbook", as_csv},
    {{"\0\0\x27\x0A"sv}, "a shapefile", by_gdal},
    {{"SQLite format 3"}, "a GeoPackage or another SQLite database", by_gdal},
    {{"PAR1", "ARROW1"}, "a Parquet or Arrow table", as_csv},
    {{"\x93NUMPY"}, "a NumPy array", as_csv},
    {{"GRIB"}, "GRIB", "convert it with 'cdo -f nc copy FILE mesh.nc'"},
    {{"\x0E\x03\x13\x01"}, "HDF4", "convert it to netCDF"},
    {{"II*\0"sv, "MM\0*"sv}, "a TIFF image", "convert it with 'gdal_translate FILE mesh.nc'"},
    {{"BZh", "\xFD\x37zXZ", "\x28\xB5\x2F\xFD"}, "packed by bzip2, xz or zstd", "unpack it first"},
    {{"CDF\x01", "CDF\x02", "CDF\x05", "\x89HDF"},
     "netCDF, which must be a plain file",
     "unpack or copy it first"},
});

// These starts are in lower case, and without blanks.
constexpr auto foreign_texts = std::to_array<ForeignFormat>({
    {{"{\"type\":\"feature", "{\"features\"", "{\"crs\""}, "GeoJSON", by_gdal},
    {{"{\"", "[{", "[["}, "JSON or GeoJSON", as_csv},
    {{"<!doctypehtml", "<html"}, "a web page", "download the list itself, as text or CSV"},
    {{"<?xml", "<kml", "<gpx"}, "XML, such as KML or GPX", as_csv},
    {{"versionhttps://git-lfs"}, "a pointer of Git LFS", "fetch the file with 'git lfs pull'"},
});

void refuse_among(std::span<const ForeignFormat> formats, std::string_view start,
                  const std::string& path) {
  for (const auto& [starts, name, remedy] : formats) {
    for (const std::string_view mark : starts) {
      if (mark.empty() || !start.starts_with(mark)) continue;
      throw InputError(fmt::format("{}: is {}; {}", path, name, remedy));
    }
  }
}

void refuse_foreign(std::string_view bytes, const std::string& path) {
  const std::string_view start = bytes.substr(0, telling_bytes);
  // The header of a list may start with GRIB too, but has no control characters.
  if (std::ranges::any_of(start, [](unsigned char c) { return c < '\t'; }))
    refuse_among(foreign_binaries, start, path);
  // Blanks, the bytes of a byte-order mark, and the zeros of UTF-16.
  constexpr std::string_view padding = " \t\r\n\xEF\xBB\xBF\xFF\xFE\0"sv;
  refuse_among(foreign_texts, table::without(table::lower_case(start), padding), path);
}

std::string bytes_at(std::ifstream& file, std::streamoff offset, std::size_t count) {
  std::string bytes(count, '\0');
  file.clear();
  file.seekg(offset).read(bytes.data(), std::ssize(bytes));
  bytes.resize(file.gcount());
  return bytes;
}

// HDF5's mark may follow a user block of 512 bytes, or of a higher power of two.
bool is_hdf5(std::ifstream& file) {
  for (std::streamoff offset = 0;; offset = std::max<std::streamoff>(512, 2 * offset)) {
    const std::string mark = bytes_at(file, offset, 8);
    if (mark == "\x89HDF\r\n\x1A\n") return true;
    if (mark.empty()) return false;
  }
}

// HDF5 locks a file to read it, and netCDF reports a refused lock as it does a damaged file.
void refuse_unlockable(const std::string& path) {
  const char* locking = std::getenv("HDF5_USE_FILE_LOCKING");
  if (locking != nullptr && locking == "FALSE"sv) return;
  std::FILE* file = std::fopen(path.c_str(), "re");
  if (file == nullptr) return;
  const int error = flock(fileno(file), LOCK_SH | LOCK_NB) == 0 ? 0 : errno;
  std::fclose(file);
  if (error == 0) return;
  throw InputError(fmt::format(
      "{}: cannot be locked, since {}set HDF5_USE_FILE_LOCKING=FALSE in the environment", path,
      error == EWOULDBLOCK ? "a program has it open for writing; close it there, or "
                           : "its file system refuses locks; "));
}

}  // namespace

void NetcdfDataset::silence_hdf5(const char* library) {
  // netCDF's HDF5 need not be the one that the program links, so it is found through netCDF.
  void* const handle = dlopen(library, RTLD_LAZY | RTLD_NOLOAD);
  if (handle == nullptr) return;
  using SetHandler = int (*)(std::int64_t stack, void* handler, void* data);
  if (const auto set = reinterpret_cast<SetHandler>(dlsym(handle, "H5Eset_auto2")))
    set(0, nullptr, nullptr);
  dlclose(handle);
}

std::unique_ptr<Dataset> open_dataset(const MeshRequest& request) {
  const std::string& path = request.path;
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    throw InputError(path + ": is a folder; name a file, and save a Zarr store as netCDF first");
  }
  if (std::filesystem::is_regular_file(path, ignored)) {
    std::ifstream file(path, std::ios::binary);
    const std::string start = bytes_at(file, 0, telling_bytes);
    if (table::among(start.substr(0, 4), {"CDF\x01", "CDF\x02", "CDF\x05"})) {
      check_classic_length(path);
      return open_netcdf(std::filesystem::canonical(path), path);
    }
    if (is_hdf5(file)) {
      try {
        return open_netcdf(std::filesystem::canonical(path), path);
      } catch (const InputError&) {
        refuse_unlockable(path);
        throw;
      }
    }
    refuse_foreign(start, path);  // before its size can be the complaint
  }
  std::string bytes = table::read_unpacked(path, "list of points", limits::station_bytes);
  refuse_foreign(bytes, path);
  return table::is_fits(bytes) ? open_catalogue(std::move(bytes), request)
                               : open_stations(std::move(bytes), request);
}

}  // namespace ringwalk::mesh
