#include "ringwalk/input/mesh/read_mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <limits>
#include <numbers>
#include <utility>

#include "ringwalk/error.hpp"
#include "ringwalk/input/mesh/coordinates.hpp"
#include "ringwalk/input/mesh/names.hpp"
#include "ringwalk/input/table/archive.hpp"
#include "ringwalk/input/table/bytes.hpp"
#include "ringwalk/input/table/fits_file.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::mesh {
namespace {

constexpr double masked = std::numeric_limits<double>::quiet_NaN();

// A double, since a header may promise anything.
double count_of(const std::vector<Dimension>& dimensions) {
  double count = 1;
  for (const Dimension& dimension : dimensions) count *= static_cast<double>(dimension.size);
  return count;
}

bool is_classic(std::string_view bytes) {
  return bytes.starts_with("CDF\x01") || bytes.starts_with("CDF\x02") ||
         bytes.starts_with("CDF\x05");
}

bool is_netcdf(std::string_view bytes) { return is_classic(bytes) || bytes.starts_with("\x89HDF"); }

// netCDF reads what a classic file has lost from its end as zeros.
void check_length(const Dataset& dataset, const std::string& path) {
  double bytes = 0;
  for (const Variable& variable : dataset.variables()) {
    bytes += count_of(variable.dimensions) * static_cast<double>(variable.item_bytes);
  }
  if (bytes > static_cast<double>(std::filesystem::file_size(path))) table::refuse_damaged(path);
}

std::unique_ptr<Dataset> open_dataset(const MeshRequest& request) {
  const std::string& path = request.path;
  if (std::error_code ignored; std::filesystem::is_regular_file(path, ignored)) {
    std::string start(4, '\0');
    std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
    if (is_netcdf(start)) {
      auto dataset = open_netcdf(std::filesystem::canonical(path), path);
      if (is_classic(start)) check_length(*dataset, path);
      return dataset;
    }
  }
  std::string bytes = table::read_unpacked(path, "list of points", limits::station_bytes);
  if (is_netcdf(bytes)) {
    throw InputError(path + ": is netCDF, which must be a plain file; unpack or copy it first");
  }
  table::refuse_workbook(bytes, path);
  return table::is_fits(bytes) ? open_catalogue(std::move(bytes), request)
                               : open_stations(std::move(bytes), request);
}

// One of the two coordinates: the part of its variable that is read, and how.
struct Coordinate {
  std::size_t index;
  const Variable& variable;
  Axis axis;
  AngleUnit unit = AngleUnit::degrees;
  Slab slab{};
  std::vector<Dimension> dimensions{};
};

Coordinate coordinate_of(const Dataset& dataset, Coordinates set, Axis axis) {
  const std::size_t index = axis == Axis::latitude ? set.lat : set.lon;
  const Variable& variable = dataset.variables()[index];
  Coordinate coordinate{index, variable, axis};
  const std::size_t rank = variable.dimensions.size();
  for (std::size_t i = 0; i < rank; ++i) {
    const Dimension& dimension = variable.dimensions[i];
    // WRF repeats its coordinates at every time.
    const bool time = i == 0 && rank > 1 && plain_name(dimension.name).starts_with("time") &&
                      (dimension.size == 1 || (dimension.size > 1 && dimension.name == "Time"));
    const bool component = set.lat == set.lon && i == 1;
    coordinate.slab.start.push_back(component && axis == Axis::latitude ? 1 : 0);
    coordinate.slab.count.push_back(time || component ? 1 : dimension.size);
    if (!time && !component) coordinate.dimensions.push_back(dimension);
  }
  if (rank == 0) coordinate.dimensions = {{"point", 1}};
  return coordinate;
}

std::string_view unit_name(AngleUnit unit) {
  return std::array{"degrees", "radians", "hours"}[static_cast<std::size_t>(unit)];
}

// Nothing if neither the request nor the file tells.
std::optional<AngleUnit> unit_of(const Variable& own, const Variable& other,
                                 const MeshRequest& request, std::vector<std::string>& notices) {
  auto stated = stated_unit(own);
  if (!stated && stated_unit(other) == AngleUnit::radians) stated = AngleUnit::radians;
  if (!request.units || (stated == AngleUnit::hours && request.units == AngleUnit::degrees)) {
    return stated;
  }
  if (stated && stated != request.units) {
    notices.push_back(fmt::format("'{}' of {} is read in {}, though the file says {}", own.name,
                                  request.path, unit_name(*request.units), unit_name(*stated)));
  }
  return request.units;
}

[[noreturn]] void refuse_point(const Dataset& dataset, const Coordinate& coordinate,
                               std::size_t point, double value, const std::string& path) {
  std::string place;
  std::size_t rest = point;
  for (std::size_t i = coordinate.dimensions.size(); i-- > 0;) {
    const Dimension& dimension = coordinate.dimensions[i];
    place = fmt::format(", {} {}{}", dimension.name, rest % dimension.size, place);
    rest /= dimension.size;
  }
  if (const int line = dataset.line_of(point)) place = fmt::format(":{}{}", line, place);
  const char* remedy = !std::isfinite(value)
                           ? "; mend it, or make it the fill value to mask the point"
                       : value < 0 && is_reversed(coordinate.variable)
                           ? ", but is said to count south or west; mend the sign or the header"
                           : ", which is beyond a pole; mend it, or check lat_name and units";
  throw InputError(fmt::format("{}{}: the {} '{}' is {} {}{}", path, place,
                               coordinate.axis == Axis::latitude ? "latitude" : "longitude",
                               coordinate.variable.name, value, unit_name(coordinate.unit),
                               remedy));
}

std::vector<double> fill_values(const Variable& variable) {
  constexpr double never_written = 9.9692099683868690e+36;  // netCDF's own
  std::vector<double> fills{never_written};
  for (const char* key : {"_FillValue", "missing_value"}) {
    for (const double fill : variable.numeric(key)) {
      fills.push_back(fill);
      // The attribute is often a double where the values are floats.
      if (std::abs(fill) < 1e38) fills.push_back(static_cast<float>(fill));
    }
  }
  return fills;
}

std::vector<double> read_degrees(const Dataset& dataset, const Coordinate& coordinate,
                                 const std::string& path) {
  std::vector<double> values(static_cast<std::size_t>(count_of(coordinate.dimensions)));
  dataset.read(coordinate.index, coordinate.slab, values);

  const Variable& variable = coordinate.variable;
  const auto attribute = [&](const char* key, double fallback) {
    return variable.numeric(key).empty() ? fallback : variable.numeric(key)[0];
  };
  const double scale = attribute("scale_factor", 1);
  const double offset = attribute("add_offset", 0);
  const std::vector<double> fills = fill_values(variable);
  const bool nan_fills = std::ranges::any_of(fills, [](double fill) { return std::isnan(fill); });
  const bool reversed = is_reversed(variable);
  const double to_degrees =
      std::array{1.0, 180 / std::numbers::pi, 15.0}[static_cast<std::size_t>(coordinate.unit)];
  const bool latitude = coordinate.axis == Axis::latitude;
  // A pole in radians, as a float, lies a little beyond 90 degrees.
  const double most = latitude ? 90 + 1e-5 : std::numeric_limits<double>::max();

  for (std::size_t point = 0; point < values.size(); ++point) {
    double& value = values[point];
    if (std::isnan(value) ? nan_fills : std::ranges::count(fills, value) > 0) {
      value = masked;
      continue;
    }
    const double given = value * scale + offset;
    value = (reversed ? -given : given) * to_degrees;
    if (!(std::abs(value) <= most) || (reversed && given < 0)) {
      refuse_point(dataset, coordinate, point, given, path);
    }
    if (latitude) value = std::clamp(value, -90.0, 90.0);
  }
  return values;
}

void check_count(const std::vector<Dimension>& dimensions, const std::string& path) {
  const double count = count_of(dimensions);
  if (count == 0) throw InputError(path + ": holds no points; is it the right file?");
  if (count <= static_cast<double>(limits::points)) return;
  throw InputError(
      fmt::format("{}: has {:.0f} points, and the limit is {}; make the maps of a part at a time",
                  path, count, limits::points));
}

// From the two axes of a rectangle to each of its points.
void spread_axes(Mesh& mesh) {
  const std::vector<double> latitudes = std::exchange(mesh.latitudes, {});
  const std::vector<double> longitudes = std::exchange(mesh.longitudes, {});
  mesh.latitudes.reserve(mesh.size());
  mesh.longitudes.reserve(mesh.size());
  for (const double latitude : latitudes) {
    mesh.latitudes.insert(mesh.latitudes.end(), longitudes.size(), latitude);
    mesh.longitudes.insert(mesh.longitudes.end(), longitudes.begin(), longitudes.end());
  }
}

// A point that lacks one coordinate lacks both. Returns the number of such points.
std::int64_t complete_mask(Mesh& mesh) {
  std::int64_t count = 0;
  for (std::size_t point = 0; point < mesh.latitudes.size(); ++point) {
    if (!std::isnan(mesh.latitudes[point]) && !std::isnan(mesh.longitudes[point])) continue;
    mesh.latitudes[point] = mesh.longitudes[point] = masked;
    ++count;
  }
  return count;
}

// The range of the numbers never decides their unit, but it may be worth a word.
std::optional<std::string> doubt_of_degrees(const Mesh& mesh, const Variable& lon,
                                            const std::string& path) {
  const auto within = [](const std::vector<double>& values, double most) {
    return std::ranges::none_of(values, [most](double value) { return std::abs(value) > most; });
  };
  if (within(mesh.latitudes, 1.571) && within(mesh.longitudes, 6.284)) {
    return path +
           " states no units, and is read in degrees; if it is in radians, set units: radians";
  }
  if (is_right_ascension(lon) && within(mesh.longitudes, 24)) {
    return fmt::format("'{0}' of {1} is read in degrees; if it is in hours, call it '{0} (h)'",
                       lon.name, path);
  }
  return std::nullopt;
}

}  // namespace
}  // namespace ringwalk::mesh

ringwalk::MeshFile ringwalk::read_mesh(const MeshRequest& request) {
  using namespace mesh;
  const std::string& path = request.path;
  const std::unique_ptr<Dataset> dataset = open_dataset(request);
  const Coordinates set = choose_coordinates(dataset->variables(), request);
  Coordinate lat = coordinate_of(*dataset, set, Axis::latitude);
  Coordinate lon = coordinate_of(*dataset, set, Axis::longitude);

  MeshFile file{{lat.dimensions}, {}, {}};
  Mesh& points = file.mesh;
  const bool rectangle = lat.dimensions != lon.dimensions;
  if (rectangle) points.dimensions.push_back(lon.dimensions[0]);
  check_count(points.dimensions, path);

  const auto lat_unit = unit_of(lat.variable, lon.variable, request, file.notices);
  const auto lon_unit = unit_of(lon.variable, lat.variable, request, file.notices);
  lat.unit = lat_unit.value_or(AngleUnit::degrees);
  lon.unit = lon_unit.value_or(AngleUnit::degrees);
  points.latitudes = read_degrees(*dataset, lat, path);
  points.longitudes = read_degrees(*dataset, lon, path);
  if (rectangle) spread_axes(points);
  const std::int64_t lacking = complete_mask(points);
  if (lacking == points.size()) {
    throw InputError(fmt::format("{}: every point has a fill value in '{}' or '{}'; choose others",
                                 path, lat.variable.name, lon.variable.name));
  }
  if (!lat_unit && !lon_unit) {
    if (auto doubt = doubt_of_degrees(points, lon.variable, path)) file.notices.push_back(*doubt);
  }

  file.reading = fmt::format(
      "read {}: {} points{}, with latitude '{}' in {} and longitude '{}' in {}", path,
      shape_text(points.dimensions), lacking > 0 ? fmt::format(" ({} masked)", lacking) : "",
      lat.variable.name, unit_name(lat.unit), lon.variable.name, unit_name(lon.unit));
  return file;
}
