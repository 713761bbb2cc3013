#include "program/cli/context.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <map>

#include "program/io/posix_file.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/input/config/shared_config.hpp"
#include "ringwalk/input/config/text.hpp"
#include "ringwalk/input/table/bytes.hpp"

namespace ringwalk::cli {

Config Context::load(const ConfigSource& source) const {
  Config config = shared_config(world, [&] {
    return parse_config(config::read_bytes(source.path), source.path, source.assignments,
                        table_folder(source.path));
  });
  for (const std::string& reading : config.readings) say(reading);
  for (const std::string& notice : config.notices) say("note: " + notice);
  return config;
}

void Context::say(const std::string& message) const {
  if (speaks()) std::fputs((message + "\n").c_str(), stderr);
}

void Context::note_format(const std::string& path, std::string_view format) const {
  static const std::map<std::string_view, std::string_view> promised{
      {".h5", "HDF5"},  {".hdf5", "HDF5"}, {".nc", "HDF5"},   {".fits", "FITS"}, {".png", "PNG"},
      {".gif", "GIF"},  {".jpg", "JPEG"},  {".jpeg", "JPEG"}, {".pdf", "PDF"},   {".svg", "SVG"},
      {".tif", "TIFF"}, {".tiff", "TIFF"}, {".mp4", "MP4"},   {".npy", "NumPy"}, {".npz", "NumPy"},
      {".csv", "text"}, {".txt", "text"},  {".grib", "GRIB"}, {".grb", "GRIB"},  {".grib2", "GRIB"},
      {".zarr", "Zarr"}};
  const auto found = promised.find(table::suffix_of(path));
  if (found != promised.end() && found->second != format)
    say(fmt::format("note: {} is written as {}, whatever its name", path, format));
}

void Context::print(const std::string& result) const {
  world.on_root([&] {
    if (std::fputs(result.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
      throw_system_error("standard output", "write to it");
    }
  });
}

void require_pixels(const Config& config) {
  if (config.design.grid().pixels() > 0) return;
  throw InputError(
      "the grid lists no points; give grid.path, or grid.latitudes and grid.longitudes");
}

}  // namespace ringwalk::cli
