#include "program/io/map_format.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

#include "program/io/netcdf_draft.hpp"
#include "program/io/piece_buffer.hpp"
#include "program/io/progress_marks.hpp"
#include "ringwalk/grid/nested.hpp"

namespace ringwalk {
namespace {

using Labels = NetcdfDraft::Labels;

// What the coordinates give to the field.
struct FieldForm {
  std::vector<const char*> dimensions;
  Labels labels;
};

Labels latitude_labels() { return {{"standard_name", "latitude"}, {"units", "degrees_north"}}; }
Labels longitude_labels() { return {{"standard_name", "longitude"}, {"units", "degrees_east"}}; }

// Each ring's band reaches halfway to its neighbours. The outermost reach the poles, unless those
// are further away than the next ring is.
std::vector<double> pixel_areas(const std::vector<Ring>& rings) {
  constexpr double earth_radius = 6371e3;  // CF wants square metres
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

void describe_run(hid_t root, const Config& config) {
  const Design& design = config.design;
  // HEALPix came to CF in 1.13, and only with an nside that is a power of two.
  if (design.grid.kind() != Grid::Kind::healpix) hdf5::set_label(root, "Conventions", "CF-1.9");
  if (has_nested_order(design.grid)) hdf5::set_label(root, "Conventions", "CF-1.13");
  hdf5::set_label(root, "title", "Isotropic random fields on the sphere");
  hdf5::set_label(root, "history", "Made by ringwalk from the attribute config");
  hdf5::set_integer(root, "format_version", config.time ? format_version : 1);
  hdf5::set_integer(root, "noise_version", noise_version);
  hdf5::set_text(root, "ringwalk_version", RINGWALK_VERSION);
  hdf5::set_text(root, "config", config.yaml());
  hdf5::set_real(root, "model_variance", design.spectrum.variance());
  hdf5::set_real(root, "spectrum_fit_error", design.fit_error());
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
  field.dimensions.push_back("time");
}

void add_axes(NetcdfDraft& file, const std::vector<Ring>& rings, FieldForm& field) {
  file.dimension("lat", H5T_IEEE_F64LE, std::ssize(rings), latitude_labels(),
                 [&](std::int64_t i) { return rings[i].latitude; });
  file.dimension("lon", H5T_IEEE_F64LE, rings[0].size, longitude_labels(),
                 [&](std::int64_t j) { return rings[0].longitude(j); });
  field.dimensions.insert(field.dimensions.end(), {"lat", "lon"});
}

void add_pixel_numbers(NetcdfDraft& file, const Grid& grid, const Labels& labels,
                       FieldForm& field) {
  const bool narrow = grid.pixels() <= std::numeric_limits<std::int32_t>::max();
  file.dimension("pixel", narrow ? H5T_STD_I32LE : H5T_STD_I64LE, grid.pixels(), labels,
                 [](std::int64_t i) { return static_cast<double>(i); });
  field.dimensions.push_back("pixel");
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
}

void add_pixel_positions(NetcdfDraft& file, const Grid& grid, FieldForm& field) {
  const std::vector<Ring>& rings = grid.rings();
  const auto ring_of = [&](std::int64_t pixel) {
    return std::ranges::upper_bound(rings, pixel, {}, &Ring::offset) - 1;
  };
  add_pixel_numbers(file, grid, {{"long_name", "pixel number, ring by ring"}}, field);
  file.variable("lat", H5T_IEEE_F64LE, "pixel", latitude_labels(),
                [&](std::int64_t i) { return ring_of(i)->latitude; });
  file.variable("lon", H5T_IEEE_F64LE, "pixel", longitude_labels(), [&](std::int64_t i) {
    const auto ring = ring_of(i);
    return ring->longitude(i - ring->offset);
  });
  field.labels.emplace_back("coordinates", "lat lon");

  const std::vector<double> areas = pixel_areas(rings);
  file.variable("cell_area", H5T_IEEE_F32LE, "pixel",
                {{"standard_name", "cell_area"}, {"units", "m2"}, {"coordinates", "lat lon"}},
                [&](std::int64_t i) { return areas[ring_of(i) - rings.begin()]; });
  field.labels.emplace_back("cell_measures", "area: cell_area");
  // So that xarray finds `field` the only data. CDO warns if the field itself lists this.
  hdf5::set_label(file.root(), "coordinates", "cell_area");
}

void lay_out(NetcdfDraft& file, const Config& config) {
  const Grid& grid = config.design.grid;
  const std::array<std::string, 3> distributions{"Gaussian", "lognormal", "logistic"};
  const std::string& distribution = distributions.at(static_cast<int>(config.design.distribution));
  FieldForm field{{}, {{"long_name", distribution + " random field"}, {"units", "1"}}};

  describe_run(file.root(), config);
  if (config.time) add_time(file, *config.time, field);
  file.dimension("sample", config.samples.size(),
                 {{"standard_name", "realization"}, {"long_name", "sample number"}, {"units", "1"}},
                 unstarted_sample);
  field.dimensions.push_back("sample");
  if (grid.rectangular()) {
    add_axes(file, grid.rings(), field);
  } else if (grid.kind() == Grid::Kind::healpix) {
    add_healpix_mapping(file, grid, field);
  } else {
    add_pixel_positions(file, grid, field);
  }

  file.align_if_large(field_bytes(config), PieceBuffer::piece_bytes);
  file.unwritten("field", config.precision == Precision::float64 ? H5T_IEEE_F64LE : H5T_IEEE_F32LE,
                 field.dimensions, field.labels);
}

}  // namespace

std::vector<hsize_t> field_shape(const Config& config) {
  std::vector<hsize_t> shape;
  for (const Dimension& axis : Axes(config.design).of(config.ensemble()))
    shape.push_back(axis.size);
  return shape;
}

std::int64_t field_bytes(const Config& config) {
  return config.ensemble().size() * config.design.grid.pixels() * config.bytes_per_value();
}

std::int64_t map_file_bytes(const Config& config) {
  NetcdfDraft dry_run;
  lay_out(dry_run, config);
  return dry_run.bytes();
}

void create_map_file(const std::string& path, const Config& config) {
  NetcdfDraft file(path);
  lay_out(file, config);
  file.close();
}

}  // namespace ringwalk
