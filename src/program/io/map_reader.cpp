#include "program/io/map_reader.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>

#include "program/io/map_format.hpp"
#include "program/io/progress_marks.hpp"
#include "ringwalk/error.hpp"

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
  config_ = parse_config(hdf5::get_text(file_, "config"), path_ + " (stored config)");

  field_ = hdf5::Handle(H5Dopen2(file_, "field", H5P_DEFAULT));
  const hdf5::Handle numbers(H5Dopen2(file_, "sample", H5P_DEFAULT));
  if (hdf5::shape_of(field_) != field_shape(*config_) ||
      hdf5::shape_of(numbers) != std::vector{static_cast<hsize_t>(config_->samples.size())}) {
    throw RunError("its field has not the shape that its config gives");
  }
  finished_ = count_finished(numbers, config_->ensemble());
}

Range MapReader::choose(std::optional<std::int64_t> sample,
                        std::optional<std::int64_t> step) const {
  if (step && !config().time)
    throw InputError(path_ + ": has no time axis; leave out --time, or choose with --sample");
  if (finished_ == 0) throw InputError(path_ + ": holds no finished sample yet");
  const auto place_of = [&](const char* what, std::int64_t number, std::int64_t first,
                            std::int64_t count) {
    if (number < first || number >= first + count) {
      throw InputError(fmt::format("{}: has no {} {}; choose one from {} to {}", path_, what,
                                   number, first, first + count - 1));
    }
    return number - first;
  };
  const Range samples = config().samples;
  const Range steps = config().ensemble().steps;
  const std::int64_t first =
      steps.size() * place_of("sample", sample.value_or(samples.begin), samples.begin,
                              divide_up(finished_, steps.size()));
  const Range series{first, std::min(first + steps.size(), finished_)};
  if (!step) return series;
  const std::int64_t map = first + place_of("step", *step, steps.begin, series.size());
  return {map, map + 1};
}

std::vector<double> MapReader::read(std::int64_t map, const Ring& ring) const {
  const std::int64_t start = Axes(config().design).place_of(config().ensemble(), map) + ring.offset;
  return hdf5::read<double>(field_, {start, start + ring.size});
}

}  // namespace ringwalk
