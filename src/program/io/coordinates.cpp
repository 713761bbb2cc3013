#include "program/io/coordinates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

#include "program/io/progress_marks.hpp"
#include "ringwalk/model/grid/nested.hpp"

namespace ringwalk {
namespace {

using Labels = NetcdfDraft::Labels;

Labels latitude_labels() { return {{"standard_name", "latitude"}, {"units", "degrees_north"}}; }
Labels longitude_labels() { return {{"standard_name", "longitude"}, {"units", "degrees_east"}}; }

// Each ring's band reaches halfway to its neighbours. The outermost reach the poles, unless those
// are further away than the next ring is.
std::vector<double> pixel_areas(const std::vector<Ring>& rings) {
  constexpr double earth_radius = 1e3 * earth_radius_km;  // CF wants square metres
  std::vector<double> colatitudes(rings.size());
  std::ranges::transform(rings, colatitudes.begin(), &Ring::colatitude);
  std::ranges::sort(colatitudes);
  std::vector<double> edges(rings.size() + 1);
  edges.back() = std::numbers::pi;
  for (std::size_t i = 1; i < rings.size(); ++i)
    edges[i] = std::midpoint(colatitudes[i - 1], colatitudes[i]);
  const auto trim = [](double& edge, double ring, double inner) {
    if (std::abs(ring - edge) > 2 * std::abs(inner - ring)) edge = 2 * ring - inner;
  };
  if (rings.size() > 1) {
    trim(edges.front(), colatitudes.front(), edges[1]);
    trim(edges.back(), colatitudes.back(), edges[rings.size() - 1]);
  }

  std::vector<double> areas;
  for (const Ring& ring : rings) {
    const auto i = std::ranges::lower_bound(colatitudes, ring.colatitude) - colatitudes.begin();
    const double height = 2 * std::sin(std::midpoint(edges[i], edges[i + 1])) *
                          std::sin((edges[i + 1] - edges[i]) / 2);
    areas.push_back(2 * std::numbers::pi * earth_radius * earth_radius * height /
                    static_cast<double>(ring.size));
  }
  return areas;
}

bool is_monotonic(const auto& items, auto value) {
  return std::ranges::adjacent_find(items, std::ranges::greater_equal(), value) == items.end() ||
         std::ranges::adjacent_find(items, std::ranges::less_equal(), value) == items.end();
}

void add_time(NetcdfDraft& file, const TimeAxis& time, FieldForm& field) {
  const std::pair step = time.step_and_unit();
  const std::string units = step.second + " since " + time.start.value_or("1970-01-01T00:00:00");
  file.dimension(
      "time", H5T_IEEE_F64LE, time.steps.size(),
      {{"standard_name", "time"},
       {"units", units},
       {"calendar", "proleptic_gregorian"},
       {"axis", "T"}},
      [&](std::int64_t i) { return static_cast<double>(time.steps.begin + i) * step.first; });
  field.dimensions.emplace_back("time");
}

void add_lat_and_lon(NetcdfDraft& file, const std::vector<Ring>& rings, FieldForm& field) {
  file.dimension("lat", H5T_IEEE_F64LE, std::ssize(rings), latitude_labels(),
                 [&](std::int64_t i) { return rings[i].latitude; });
  file.dimension("lon", H5T_IEEE_F64LE, rings[0].size, longitude_labels(),
                 [&](std::int64_t j) { return rings[0].longitude(j); });
  field.dimensions.insert(field.dimensions.end(), {"lat", "lon"});
  field.follows_cf = field.follows_cf && is_monotonic(rings, &Ring::latitude);
}

void add_pixel_numbers(NetcdfDraft& file, const Grid& grid, const Labels& labels,
                       FieldForm& field) {
  const bool narrow = grid.pixels() <= std::numeric_limits<std::int32_t>::max();
  file.dimension("pixel", narrow ? H5T_STD_I32LE : H5T_STD_I64LE, grid.pixels(), labels,
                 [](std::int64_t i) { return static_cast<double>(i); });
  field.dimensions.emplace_back("pixel");
  field.labels.emplace_back("CDI_grid_type", "unstructured");  // or CDO takes `sample` for a y axis
}

// CDO needs the healpix_* attributes. xdggs accepts none but CF's own, and no second mapping, so
// its users must drop these two (docs/output.md).
void add_healpix_mapping(NetcdfDraft& file, const Grid& grid, FieldForm& field) {
  add_pixel_numbers(file, grid, {{"standard_name", "healpix_index"}, {"units", "1"}}, field);
  const auto nside = static_cast<unsigned>(grid.longest_ring() / 4);
  const hdf5::Handle mapping = file.container(
      "healpix",
      {{"grid_mapping_name", "healpix"}, {"indexing_scheme", "ring"}, {"healpix_order", "ring"}});
  hdf5::set_integer(mapping, "healpix_nside", static_cast<int>(nside));
  if (has_nested_order(grid))
    hdf5::set_integer(mapping, "refinement_level", std::countr_zero(nside));
  field.labels.emplace_back("grid_mapping", "healpix");
  // HEALPix came to CF in 1.13, and only with an nside that is a power of two.
  field.follows_cf = field.follows_cf && has_nested_order(grid);
}

void add_pixel_positions(NetcdfDraft& file, const Grid& grid, FieldForm& field) {
  const std::vector<Ring>& rings = grid.rings();
  const auto ring_of = [&](std::int64_t pixel) {
    return std::ranges::upper_bound(rings, pixel, {}, &Ring::offset) - 1;
  };
  add_pixel_numbers(file, grid, {{"long_name", "pixel number, ring by ring"}}, field);
  file.variable("lat", H5T_IEEE_F64LE, {"pixel"}, latitude_labels(),
                [&](std::int64_t i) { return ring_of(i)->latitude; });
  file.variable("lon", H5T_IEEE_F64LE, {"pixel"}, longitude_labels(), [&](std::int64_t i) {
    const auto ring = ring_of(i);
    return ring->longitude(i - ring->offset);
  });
  field.labels.emplace_back("coordinates", "lat lon");

  const std::vector<double> areas = pixel_areas(rings);
  file.variable("cell_area", H5T_IEEE_F32LE, {"pixel"},
                {{"standard_name", "cell_area"}, {"units", "m2"}, {"coordinates", "lat lon"}},
                [&](std::int64_t i) { return areas[ring_of(i) - rings.begin()]; });
  field.labels.emplace_back("cell_measures", "area: cell_area");
  // So that xarray finds `field` the only data. CDO warns if the field itself lists this.
  hdf5::set_label(file.root(), "coordinates", "cell_area");
}

void add_names(NetcdfDraft& file, const char* axis, const std::vector<std::string>& names,
               FieldForm& field) {
  file.dimension(axis, names, {{"long_name", axis}});
  field.dimensions.emplace_back(axis);
  field.follows_cf = false;
}

void add_layers(NetcdfDraft& file, const Layers& layers, FieldForm& field) {
  if (!layers.names.empty()) return add_names(file, "layer", layers.names, field);
  file.dimension("layer", H5T_IEEE_F64LE, layers.count, {{"long_name", "layer"}, {"units", "1"}},
                 [&](std::int64_t i) { return layers.at[i]; });
  field.dimensions.emplace_back("layer");
  field.follows_cf = is_monotonic(layers.at, std::identity());
}

// The mesh's own, unless the file needs one of them for something else.
std::vector<std::string> dimension_names(const Mesh& mesh) {
  std::vector<std::string> taken{"", "time", "sample", "layer", "component", "lat", "lon", "field"};
  const std::size_t reserved = taken.size();
  for (const Dimension& dimension : mesh.dimensions) {
    if (std::ranges::count(taken, dimension.name) == 0) taken.push_back(dimension.name);
  }
  const std::size_t count = mesh.dimensions.size();
  if (taken.size() == reserved + count) return {taken.begin() + reserved, taken.end()};
  if (count == 1) return {"point"};
  std::vector<std::string> names;
  for (std::size_t i = 2; i < count; ++i) names.push_back(fmt::format("tile{}", i - 2));
  names.insert(names.end(), {"y", "x"});
  return names;
}

void add_points(NetcdfDraft& file, const Mesh& mesh, FieldForm& field) {
  const std::vector<std::string> names = dimension_names(mesh);
  for (std::size_t i = 0; i < names.size(); ++i)
    file.bare_dimension(names[i].c_str(), mesh.dimensions[i].size);
  field.masked = std::ranges::any_of(mesh.latitudes, [](double x) { return std::isnan(x); });
  file.variable(
      "lat", H5T_IEEE_F64LE, names, latitude_labels(),
      [&](std::int64_t i) { return mesh.latitudes[i]; }, field.masked);
  file.variable(
      "lon", H5T_IEEE_F64LE, names, longitude_labels(),
      [&](std::int64_t i) { return mesh.longitudes[i]; }, field.masked);
  field.dimensions.insert(field.dimensions.end(), names.begin(), names.end());
  field.labels.emplace_back("coordinates", "lat lon");
  if (names.size() == 1) field.labels.emplace_back("CDI_grid_type", "unstructured");
}

}  // namespace

FieldForm add_coordinates(NetcdfDraft& file, const Config& config) {
  const Design& design = config.design;
  FieldForm field;
  if (config.time) add_time(file, *config.time, field);
  file.dimension("sample", config.samples.size(),
                 {{"standard_name", "realization"}, {"long_name", "sample number"}, {"units", "1"}},
                 unstarted_sample);
  field.dimensions.emplace_back("sample");
  if (design.field().layers) add_layers(file, *design.field().layers, field);
  if (!design.field().components.empty())
    add_names(file, "component", design.field().components, field);

  const Grid& grid = design.grid();
  if (grid.mesh()) {
    add_points(file, *grid.mesh(), field);
  } else if (grid.rectangular()) {
    add_lat_and_lon(file, grid.rings(), field);
  } else if (grid.kind() == Grid::Kind::healpix) {
    add_healpix_mapping(file, grid, field);
  } else {
    add_pixel_positions(file, grid, field);
  }
  return field;
}

}  // namespace ringwalk
