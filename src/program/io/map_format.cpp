#include "program/io/map_format.hpp"

#include <algorithm>
#include <array>

#include "program/io/coordinates.hpp"
#include "program/io/piece_buffer.hpp"
#include "ringwalk/model/covariance.hpp"

namespace ringwalk {
namespace {

// The earliest that can hold the maps, so that earlier releases read all that they can.
int format_of(const Config& config) {
  const Design& design = config.design;
  if (design.grid().mesh() || design.noise_version() > 1 || !Axes(design).fields.empty()) return 3;
  return config.time ? 2 : 1;
}

void describe_run(hid_t root, const Config& config, bool follows_cf) {
  const Design& design = config.design;
  if (follows_cf) {
    hdf5::set_label(root, "Conventions",
                    design.grid().kind() == Grid::Kind::healpix ? "CF-1.13" : "CF-1.9");
  }
  hdf5::set_label(root, "title", "Isotropic random fields on the sphere");
  hdf5::set_label(root, "history", "Made by ringwalk from the attribute config");
  hdf5::set_integer(root, "format_version", format_of(config));
  hdf5::set_integer(root, "noise_version", design.noise_version());
  hdf5::set_text(root, "ringwalk_version", RINGWALK_VERSION);
  hdf5::set_text(root, "config", config.stored_yaml());
  hdf5::set_real(root, "model_variance", map_variance(design.field(), {}));
  hdf5::set_real(root, "spectrum_fit_error", design.fit_error());
}

NetcdfDraft::Labels field_labels(const Design& design) {
  const Components components = design.field().spectrum.components();
  if (components.kind == Components::Kind::winds)
    return {{"long_name", "random eastward and northward wind"}, {"units", "m s-1"}};
  const std::array<std::string, 3> distributions{"Gaussian", "lognormal", "logistic"};
  const std::vector<Marginal>& marginals = design.field().marginals;
  const Distribution first = marginals.front().distribution;
  const bool alike =
      std::ranges::count(marginals, first, &Marginal::distribution) == std::ssize(marginals);
  NetcdfDraft::Labels labels{
      {"long_name",
       alike ? distributions.at(static_cast<int>(first)) + " random field" : "random field"},
      {"units", "1"}};
  if (components.kind == Components::Kind::polarised)
    labels.emplace_back("POLCCONV", polarisation_convention(design));
  return labels;
}

void lay_out(NetcdfDraft& file, const Config& config) {
  const FieldForm form = add_coordinates(file, config);
  describe_run(file.root(), config, form.follows_cf);
  NetcdfDraft::Labels labels = field_labels(config.design);
  labels.insert(labels.end(), form.labels.begin(), form.labels.end());
  file.align_if_large(field_bytes(config), PieceBuffer::piece_bytes);
  file.unwritten("field", config.precision == Precision::float64 ? H5T_IEEE_F64LE : H5T_IEEE_F32LE,
                 form.dimensions, labels, form.masked);
}

}  // namespace

std::vector<hsize_t> field_shape(const Config& config) {
  std::vector<hsize_t> shape;
  for (const Dimension& axis : Axes(config.design).of(config.ensemble()))
    shape.push_back(axis.size);
  return shape;
}

const char* polarisation_convention(const Design& design) {
  return design.field().spectrum.components().convention == Convention::iau ? "IAU" : "COSMO";
}

std::int64_t field_bytes(const Config& config) {
  return config.ensemble().size() * config.design.grid().pixels() * config.bytes_per_value();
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
