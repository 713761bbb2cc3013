#include "program/io/map_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <filesystem>

#include "program/io/map_format.hpp"
#include "program/io/progress_marks.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/input/table/bytes.hpp"

namespace ringwalk {

MapReader::MapReader(const std::string& path) : path_(path) {
  if (access(path.c_str(), R_OK) != 0)
    throw InputError(fmt::format("{}: cannot read it: {}", path, std::strerror(errno)));
  if (!std::filesystem::is_regular_file(path))
    throw InputError(path + ": is not a file; name a file of maps");
  try {
    open();
  } catch (const RunError& error) {
    if (std::string_view(error.what()).starts_with("truncated")) {
      throw InputError(
          path +
          ": the file is truncated; copy it again, or make it anew with 'generate --overwrite'");
    }
    throw InputError(fmt::format("{}: is not a file of maps from ringwalk, or is damaged ({})",
                                 path, error.what()));
  }
}

void MapReader::open() {
  file_ = hdf5::Handle(H5Fopen(path_.c_str(), H5F_ACC_RDONLY, hdf5::file_access()));
  if (H5Aexists(file_, "noise_version") <= 0)
    throw RunError("it lacks the attribute noise_version");
  if (const int version = hdf5::get_integer(file_, "format_version"); version > format_version) {
    throw InputError(
        fmt::format("{}: has format version {}, and this ringwalk reads up to {}; use a later one",
                    path_, version, format_version));
  }
  noise_version_ = hdf5::get_integer(file_, "noise_version");
  std::shared_ptr<Mesh> shape;
  if (hdf5::get_integer(file_, "format_version") >= 3 && H5Lexists(file_, "lat", H5P_DEFAULT) > 0) {
    shape = std::make_shared<Mesh>();  // which a grid of rings ignores
    for (const hsize_t size : hdf5::shape_of(hdf5::Handle(H5Dopen2(file_, "lat", H5P_DEFAULT))))
      shape->dimensions.push_back({"", static_cast<std::int64_t>(size)});
  }
  config_ =
      parse_config(hdf5::get_text(file_, "config"), path_ + " (stored config)", {}, {}, shape);

  field_ = hdf5::Handle(H5Dopen2(file_, "field", H5P_DEFAULT));
  const hdf5::Handle numbers(H5Dopen2(file_, "sample", H5P_DEFAULT));
  if (hdf5::shape_of(field_) != field_shape(*config_) ||
      hdf5::shape_of(numbers) != std::vector{static_cast<hsize_t>(config_->samples.size())}) {
    throw RunError("its field has not the shape that its config gives");
  }
  finished_ = count_finished(numbers, config_->ensemble());
}

std::int64_t find_on_axis(const std::string& whose, const std::string& axis,
                          const std::optional<std::string>& word,
                          const std::vector<std::string>& names, std::int64_t count) {
  if (!word) return 0;
  if (count == 0) throw InputError(fmt::format("{0}: has no {1}s; leave out --{1}", whose, axis));
  if (const auto name = std::ranges::find(names, *word); name != names.end())
    return name - names.begin();
  for (std::int64_t i = 0; i < count; ++i) {
    if (std::to_string(i) == *word) return i;
    if (!names.empty() && table::lower_case(names[i]) == table::lower_case(*word)) return i;
  }
  throw InputError(fmt::format("{}: has no {} '{}'; choose {}{}a number from 0 to {}", whose, axis,
                               *word, fmt::join(names, ", "), names.empty() ? "" : " or ",
                               count - 1));
}

// Among the maps of one step.
std::int64_t MapReader::channel_of(const MapChoice& choice) const {
  const Design& design = config().design;
  const Layers layers = design.field().layers.value_or(Layers());
  return find_on_axis(path_, "layer", choice.layer, layers.names, layers.count) *
             config().ensemble().components +
         find_on_axis(path_, "component", choice.component, design.field().components,
                      std::ssize(design.field().components));
}

Progression MapReader::choose(const MapChoice& choice) const {
  if (choice.step && !config().time)
    throw InputError(path_ + ": has no time axis; leave out --time, or choose with --sample");
  const Ensemble ensemble = config().ensemble();
  const std::int64_t channel = channel_of(choice);
  const std::int64_t per_step = ensemble.maps_per_step();
  const std::int64_t whole_steps = finished_ / per_step;  // of all samples
  if (whole_steps == 0) throw InputError(path_ + ": holds no finished sample yet");
  const auto place_of = [&](const char* what, std::int64_t number, std::int64_t first,
                            std::int64_t count) {
    if (number < first || number >= first + count) {
      throw InputError(fmt::format("{}: has no {} {}; choose one from {} to {}", path_, what,
                                   number, first, first + count - 1));
    }
    return number - first;
  };
  const std::int64_t steps = ensemble.steps.size();
  const std::int64_t first =
      steps * place_of("sample", choice.sample.value_or(ensemble.samples.begin),
                       ensemble.samples.begin, divide_up(whole_steps, steps));
  const Progression series{first * per_step + channel, std::min(steps, whole_steps - first),
                           per_step};
  if (!choice.step) return series;
  return {series[place_of("step", *choice.step, ensemble.steps.begin, series.count)], 1};
}

std::vector<double> MapReader::read(std::int64_t map, Range pixels) const {
  const std::int64_t start = Axes(config().design).place_of(config().ensemble(), map);
  return hdf5::read<double>(field_, {start + pixels.begin, start + pixels.end});
}

std::vector<double> MapReader::coordinates(const char* name, Range points) const {
  return hdf5::read<double>(hdf5::Handle(H5Dopen2(file_, name, H5P_DEFAULT)), points);
}

Mesh MapReader::mesh() const {
  const Mesh& shape = *config().design.grid().mesh();
  return {shape.dimensions, coordinates("lat", {0, shape.size()}),
          coordinates("lon", {0, shape.size()})};
}

std::optional<std::int64_t> MapReader::first_other_point(const Mesh& other) const {
  const auto same = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
  for (Range piece; piece.end < other.size();) {
    piece = {piece.end, std::min(other.size(), piece.end + (1 << 18))};
    const std::vector<double> latitudes = coordinates("lat", piece);
    const std::vector<double> longitudes = coordinates("lon", piece);
    for (std::int64_t i = piece.begin; i < piece.end; ++i) {
      if (!same(latitudes[i - piece.begin], other.latitudes[i]) ||
          !same(longitudes[i - piece.begin], other.longitudes[i]))
        return i;
    }
  }
  return std::nullopt;
}

}  // namespace ringwalk
