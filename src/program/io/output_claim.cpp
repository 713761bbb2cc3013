#include "program/io/output_claim.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "program/io/map_format.hpp"
#include "program/io/map_reader.hpp"
#include "ringwalk/error.hpp"

namespace ringwalk {
namespace {

constexpr std::size_t longest_name = 200;  // leaves room for our suffixes and those of MPI-IO

bool exists(const std::string& path) { return access(path.c_str(), F_OK) == 0; }

std::string marker_path(const std::string& path) { return partial_path(path) + ".replaces"; }

void mark_as_replacing(const std::string& path) {
  PosixFile(marker_path(path), O_WRONLY | O_CREAT).sync();
}

void check_same_points(const MapReader& earlier, const std::string& file, const Config& config) {
  if (!config.design.grid().mesh() || !earlier.config().design.grid().mesh()) return;
  const Mesh& mesh = *config.design.grid().mesh();
  const Mesh& stored = *earlier.config().design.grid().mesh();
  std::string change;
  if (!std::ranges::equal(mesh.dimensions, stored.dimensions, {}, &Dimension::size,
                          &Dimension::size)) {
    change = fmt::format("it has {} points, and the grid has {} or another shape", stored.size(),
                         mesh.size());
  } else if (const auto point = earlier.first_other_point(mesh)) {
    change = fmt::format("its point {} (from 0) is not the grid's", *point);
  }
  if (change.empty()) return;
  nearest(config.resolved, "grid")
      .refuse(fmt::format(
          "cannot resume {}: {}; restore the points, or remove that file to start again", file,
          change));
}

// Checks that a file is from the same run, takes what the config leaves open, and counts its maps.
std::int64_t take_over(const std::string& file, Config& config) {
  const MapReader earlier(file);
  if (earlier.noise_version() != config.design.noise_version()) {
    throw InputError(
        fmt::format("cannot resume {0}: it has noise version {1}, and this run has {2}; set "
                    "samples.noise_version to {1}, or remove that file to start again",
                    file, earlier.noise_version(), config.design.noise_version()));
  }
  check_same_points(earlier, file, config);
  if (!config.seed_given) config.set_seed(earlier.config().seed);
  if (!config.m_max_given && config.first_difference(earlier.config()) == "modes.m_max")
    config.set_m_max(earlier.config().design.m_max());
  config.check_resumes(earlier.config(), file);
  return earlier.finished();
}

// Whether the output is this run's finished file. Any other is refused, unless it may be replaced.
bool holds_whole_run(Config config, bool overwrite) {
  std::int64_t finished = 0;
  try {
    finished = take_over(config.path, config);
  } catch (const InputError&) {
    if (overwrite) return false;
    throw;
  }
  if (finished == config.ensemble().size()) return true;
  throw InputError(fmt::format("{}: is unfinished; rename it to {} to resume it", config.path,
                               partial_path(config.path)));
}

}  // namespace

std::string partial_path(const std::string& path) { return path + ".partial"; }

void throw_displaced(const std::string& path) {
  throw RunError(partial_path(path) +
                 ": was replaced, moved or removed while this run was writing it, perhaps by "
                 "another run that this file system's locks did not keep away; give each run its "
                 "own path");
}

OutputClaim::OutputClaim(Config& config, bool overwrite, bool resume) : path_(config.path) {
  const std::string partial = partial_path(path_);
  if (path_.ends_with('/') || (exists(path_) && !std::filesystem::is_regular_file(path_))) {
    throw InputError(path_ + ": is a folder or a device; name a file for the output");
  }
  if (std::filesystem::path(path_).filename().string().size() > longest_name) {
    throw InputError(fmt::format("{}: the file's name is longer than {} bytes; shorten it", path_,
                                 longest_name));
  }
  // A finished file needs no lock, and so its folder may be read-only by now.
  const auto already_finished = [&] { return resume && exists(path_) && !exists(partial); };
  if (!already_finished()) lock_.emplace(path_);
  if (already_finished()) {
    complete_ = holds_whole_run(config, overwrite);
    if (complete_) return;
    if (!lock_) lock_.emplace(path_);
  }

  const bool resuming = resume && exists(partial);
  if (exists(path_) && !overwrite && !(resuming && exists(marker_path(path_)))) {
    throw InputError(
        path_ + ": exists already; pass --overwrite to replace it, or choose another path with -o");
  }
  if (resuming) {
    file_.emplace(partial, O_RDWR);
    finished_ = take_over(partial, config);
    if (!file_->in_place()) throw_displaced(path_);
    const auto bytes = static_cast<std::int64_t>(std::filesystem::file_size(file_->own_name()));
    if (finished_ < config.ensemble().size()) {
      check_room(path_, bytes, space_used_by(partial));
      file_->reserve(bytes);
    }
    if (overwrite) mark_as_replacing(path_);
    return;
  }
  if (exists(partial) && !overwrite && MapReader(partial).finished() > 0) {
    throw InputError(partial +
                     ": holds the maps of an unfinished run; pass --resume to continue it, or "
                     "--overwrite to start again");
  }
  start_afresh(config, overwrite);
}

void OutputClaim::start_afresh(const Config& config, bool overwrite) {
  config.check_new_output();
  const std::int64_t bytes = map_file_bytes(config);
  const std::string draft = partial_path(path_) + ".new";
  check_room(path_, bytes, space_used_by(partial_path(path_)) + space_used_by(draft));
  // Removed, not truncated: the ranks of a killed run may write to the old file a moment longer.
  for (const std::string& old : {draft, partial_path(path_), marker_path(path_)})
    unlink(old.c_str());

  try {
    file_.emplace(draft, O_RDWR | O_CREAT | O_EXCL);
    // HDF5 cannot close a file after a failed write, so a quota must show before it starts.
    file_->reserve(bytes - field_bytes(config));
    create_map_file(file_->own_name(), config);
    file_->reserve(static_cast<std::int64_t>(std::filesystem::file_size(file_->own_name())));
    file_->sync();
  } catch (const RunError& error) {
    if (file_ && !file_->in_place()) throw_displaced(path_);
    if (file_) file_->remove();
    const std::string message = error.what();
    throw RunError(path_ + (message.starts_with(draft) ? message.substr(draft.size())
                                                       : ": cannot create it: " + message));
  }
  if (overwrite) mark_as_replacing(path_);
  if (!file_->rename(partial_path(path_), true)) throw_displaced(path_);
}

void OutputClaim::publish() {
  std::optional<PosixFile> marker;
  if (exists(marker_path(path_))) marker.emplace(marker_path(path_), O_PATH);
  if (!file_->rename(path_, marker.has_value())) throw_displaced(path_);
  if (marker) marker->remove();
}

}  // namespace ringwalk
