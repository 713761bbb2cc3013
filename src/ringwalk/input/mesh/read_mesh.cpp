#include "ringwalk/input/mesh/read_mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "ringwalk/error.hpp"
#include "ringwalk/input/mesh/choice.hpp"
#include "ringwalk/input/mesh/names.hpp"
#include "ringwalk/input/mesh/packing.hpp"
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
    const bool time = i == 0 && set.lat != set.lon && repeats_in_time(variable);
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

std::vector<double> read_stored(const Dataset& dataset, const Coordinate& coordinate) {
  std::vector<double> values(static_cast<std::size_t>(count_of(coordinate.dimensions)));
  dataset.read(coordinate.index, coordinate.slab, values);
  return values;
}

// FV3 numbers the rows and columns of a tile, and gives those numbers the units of degrees.
void check_axes(const Dataset& dataset, const Coordinate& lat, const Coordinate& lon,
                const std::string& path, std::vector<std::string>& notices) {
  const bool fv3 = lat.variable.name.starts_with("grid_y");  // of which a part may be cut out
  for (const Coordinate* axis : {&lat, &lon}) {
    const std::vector<double> values = read_stored(dataset, *axis);
    const double first = Packing(axis->variable).unpacked(values[0]);
    const auto is_no_count = [](double a, double b) { return b != a + 1 || a != std::floor(a); };
    if (values.size() < 2 || first != values[0] || !(fv3 ? first >= 1 : first == 0 || first == 1) ||
        std::ranges::adjacent_find(values, is_no_count) != values.end()) {
      return;
    }
  }
  const std::string finding = fmt::format("{}: '{}' and '{}' count up by 1, as cell numbers do",
                                          path, lat.variable.name, lon.variable.name);
  if (fv3 || !(is_geographic(lat.variable) || plain_name(lat.variable.name).starts_with("lat"))) {
    throw InputError(finding +
                     "; give the file that has the cells' latitudes and longitudes, such as FV3's "
                     "grid_spec, or set units: degrees if these are truly angles");
  }
  notices.push_back(finding + ", and are read in degrees; set units: degrees to confirm that");
}

std::vector<double> read_degrees(const Dataset& dataset, const Coordinate& coordinate,
                                 const std::string& path, std::vector<std::string>& notices) {
  std::vector<double> values = read_stored(dataset, coordinate);
  const Variable& variable = coordinate.variable;
  const Packing packing(variable);
  const bool reversed = is_reversed(variable);
  const double to_degrees = degrees_per(coordinate.unit);
  const bool latitude = coordinate.axis == Axis::latitude;
  // A pole in radians, as a float, lies a little beyond 90 degrees.
  const double most = latitude ? 90 + 1e-5 : std::numeric_limits<double>::max();

  std::int64_t invalid_angles = 0;
  for (std::size_t point = 0; point < values.size(); ++point) {
    double& value = values[point];
    const double stored = value;
    const double given = packing.unpacked(stored);
    value = (reversed ? -given : given) * to_degrees;
    if (const bool fill = packing.is_fill(stored); fill || !packing.is_valid(stored)) {
      if (!fill && std::abs(value) <= (latitude ? 90 : 360)) ++invalid_angles;
      value = masked;
      continue;
    }
    if (!(std::abs(value) <= most) || (reversed && given < 0)) {
      refuse_point(dataset, coordinate, point, given, path);
    }
    if (latitude) value = std::clamp(value, -90.0, 90.0);
  }
  if (invalid_angles > 0) {
    notices.push_back(
        fmt::format("{}: the valid range of '{}' masks {} of its values that could be angles; if "
                    "they are, remove that attribute",
                    path, variable.name, invalid_angles));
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
void doubt_degrees(const Mesh& mesh, const Variable& lon, const std::string& path,
                   std::vector<std::string>& notices) {
  const auto within = [](const std::vector<double>& values, double most) {
    return std::ranges::none_of(values, [most](double value) { return std::abs(value) > most; });
  };
  if (within(mesh.latitudes, 1.571) && within(mesh.longitudes, 6.284)) {
    notices.push_back(
        path + " states no units, and is read in degrees; if it is in radians, set units: radians");
  } else if (is_right_ascension(lon) && within(mesh.longitudes, 24)) {
    notices.push_back(fmt::format(
        "'{0}' of {1} is read in degrees; if it is in hours, call it '{0} (h)'", lon.name, path));
  }
}

}  // namespace

MeshFile read_dataset(const Dataset& dataset, const MeshRequest& request) {
  const std::string& path = request.path;
  const Choice choice = choose_coordinates(dataset.variables(), request);
  Coordinate lat = coordinate_of(dataset, choice.set, Axis::latitude);
  Coordinate lon = coordinate_of(dataset, choice.set, Axis::longitude);

  MeshFile file{{lat.dimensions}, {}, choice.notices};
  Mesh& points = file.mesh;
  const bool rectangle = lat.dimensions != lon.dimensions;
  if (rectangle) points.dimensions.push_back(lon.dimensions[0]);
  check_count(points.dimensions, path);
  if (rectangle && !choice.pole && !request.units)
    check_axes(dataset, lat, lon, path, file.notices);

  const auto lat_unit = unit_of(lat.variable, lon.variable, request, file.notices);
  const auto lon_unit = unit_of(lon.variable, lat.variable, request, file.notices);
  lat.unit = lat_unit.value_or(AngleUnit::degrees);
  lon.unit = lon_unit.value_or(AngleUnit::degrees);
  points.latitudes = read_degrees(dataset, lat, path, file.notices);
  points.longitudes = read_degrees(dataset, lon, path, file.notices);
  if (rectangle) spread_axes(points);
  for (const std::string& notice : dataset.notices()) file.notices.push_back(notice);
  const std::int64_t lacking = complete_mask(points);
  if (lacking == points.size()) {
    throw InputError(
        fmt::format("{}: every point has a fill value, or is outside the valid range, in '{}' or "
                    "'{}'; choose others",
                    path, lat.variable.name, lon.variable.name));
  }
  const auto is_masked = [](double latitude) { return std::isnan(latitude); };
  const auto first = std::ranges::find_if(points.latitudes, is_masked) - points.latitudes.begin();
  if (const int line = lacking > 0 ? dataset.line_of(first) : 0) {
    file.notices.push_back(fmt::format(
        "{} has no coordinates in {} of its {} rows, the first in line {}; such a point is "
        "masked, and is NaN in every map",
        path, lacking, points.size(), line));
  }
  if (!lat_unit && !lon_unit) doubt_degrees(points, lon.variable, path, file.notices);

  file.reading = fmt::format(
      "read {}: {} points{}, with latitude '{}' in {} and longitude '{}' in {}", path,
      shape_text(points.dimensions), lacking > 0 ? fmt::format(" ({} masked)", lacking) : "",
      lat.variable.name, unit_name(lat.unit), lon.variable.name, unit_name(lon.unit));
  if (const auto& pole = choice.pole) {
    pole->unrotate(points);
    file.reading += fmt::format(", about a rotated pole at latitude {:g} and longitude {:g}",
                                pole->latitude, pole->longitude);
  }
  return file;
}

}  // namespace ringwalk::mesh

ringwalk::MeshFile ringwalk::read_mesh(const MeshRequest& request) {
  return mesh::read_dataset(*mesh::open_dataset(request), request);
}
