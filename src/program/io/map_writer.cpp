#include "program/io/map_writer.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <semaphore.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <utility>

#include "program/io/map_format.hpp"
#include "program/io/output_claim.hpp"
#include "program/io/progress_marks.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk {
namespace {

constexpr std::int64_t piece_bytes = PieceBuffer::piece_bytes;

// A record waits for the disk, so records are spaced to cost at most a tenth of the time.
constexpr double shortest_interval = 0.25;
constexpr double longest_interval = 10;

// While it opens a file, Open MPI holds a semaphore named after it. A kill at that moment leaves
// the semaphore held, and every later run would hang.
void forget_stale_semaphore(const std::string& path) {
  sem_unlink(("OMPIO_" + std::filesystem::path(path).filename().string()).c_str());
}

// MPI-IO reads a colon as naming a file system, and Open MPI 4.1 overruns a buffer on a long path.
// A descriptor of the folder gives such a file a plain and short name.
std::string name_for_mpi(const std::string& path, std::optional<PosixFile>& folder) {
  if (path.size() < 200 && path.find(':') == std::string::npos) return path;
  folder.emplace(folder_of(path), O_PATH);
  return fmt::format("/proc/self/fd/{}/{}", folder->descriptor(),
                     std::filesystem::path(path).filename().string());
}

// Runs are long unless ranks share the rings of a map, and each map of a batch has two.
PieceBuffer::Runs runs_of(const Config& config, Engine::Pace pace, int ranks) {
  constexpr std::int64_t most_maps = 16;  // whose large pages fill half of the buffer
  constexpr std::int64_t least_pieces_per_rank = 16;
  const std::int64_t map_bytes = config.design.grid().pixels() * config.bytes_per_value();
  const bool maps_are_whole = pace.round >= pace.batch * ranks;
  const bool runs_are_long = map_bytes >= least_pieces_per_rank * piece_bytes * ranks;
  return maps_are_whole && runs_are_long && pace.batch <= most_maps
             ? PieceBuffer::Runs::few_and_long
             : PieceBuffer::Runs::any;
}

}  // namespace

Sharing MapWriter::sharing_for(const Config& config) {
  Sharing sharing = config.sharing;
  sharing.piece_pixels = piece_bytes / config.bytes_per_value();
  return sharing;
}

std::int64_t MapWriter::memory_bytes(const Config& config, int ranks, std::int64_t maps_at_once) {
  const Ensemble ensemble = config.ensemble();
  const std::int64_t map_bytes = config.design.grid().pixels() * config.bytes_per_value();
  // Each map grows in both hemispheres.
  std::int64_t unripe = maps_at_once * std::min(map_bytes, 2 * piece_bytes);
  // Small steps of a series wait for those of later samples, which are their neighbours in the
  // file.
  const std::int64_t step_bytes = ensemble.maps_per_step() * map_bytes;
  const std::int64_t samples =
      std::min(divide_up(piece_bytes, step_bytes), ensemble.samples.size());
  if (samples > 1) unripe = std::max(unripe, samples * ensemble.steps.size() * step_bytes);
  return PieceBuffer::memory_bytes(field_bytes(config) / ranks, unripe);
}

MapWriter::MapWriter(const Config& config, const Communicator& world, const PosixFile* claimed,
                     std::int64_t recorded, Engine::Pace pace)
    : config_(config),
      axes_(config.design),
      ensemble_(config.ensemble()),
      world_(world),
      path_(partial_path(config.path)),
      resumed_(recorded),
      finished_(recorded),
      recorded_(recorded),
      intact_(ensemble_.size()),
      buffer_(config.bytes_per_value(), runs_of(config, pace, world.size()),
              [this](Range places, const char* bytes) { write_piece(places, bytes); }) {
  world.on_root([&] {
    if (!claimed->in_place()) throw_displaced(config.path);
    claimed_inode_ = claimed->inode();
  });
  claimed_inode_ = world.broadcast(claimed_inode_);

  std::string name;
  // Opening is collective and may hang if it fails on some ranks only, so each tries alone first.
  world.together([&] {
    disk_.emplace(path_, O_RDWR);
    check_file();
    name = name_for_mpi(path_, folder_);
    forget_stale_semaphore(path_);
  });
  world.together([&] {
    const hdf5::Handle access = hdf5::file_access();
    hdf5::check(H5Pset_fapl_mpio(access, world.get(), MPI_INFO_NULL));
    file_ = hdf5::Handle(H5Fopen(name.c_str(), H5F_ACC_RDWR, access));
    field_ = hdf5::Handle(H5Dopen2(file_, "field", H5P_DEFAULT));
    numbers_ = hdf5::Handle(H5Dopen2(file_, "sample", H5P_DEFAULT));
  });
  // MPI-IO opens by name. If that led to our file both before and after, it did so between.
  world.together([&] { check_file(); });
}

void MapWriter::check_file() const {
  if (!disk_->in_place()) throw_displaced(config_.path);
  if (disk_->inode() != claimed_inode_) {
    throw RunError(fmt::format(
        "{}: is not the same file for rank {} as for rank 0; write to a file system that all ranks "
        "share, at a path that no other run writes",
        path_, world_.rank()));
  }
}

Range MapWriter::places_of(const PixelRun& run) const {
  const std::int64_t start = axes_.place_of(ensemble_, run.map) + run.first;
  return {start, start + std::ssize(run.values)};
}

void MapWriter::write(const PixelRun& run) {
  const std::span<const double> values = run.values;
  const std::int64_t start = places_of(run).begin;
  for (std::int64_t done = 0; done < std::ssize(values); done += limits::ring_size) {
    buffer_.add(start + done,
                values.subspan(done, std::min(limits::ring_size, std::ssize(values) - done)));
  }
  if (unwritten_) std::rethrow_exception(std::exchange(unwritten_, nullptr));
}

double* MapWriter::place_for(const PixelRun& run) {
  if (unwritten_) return nullptr;  // so that write() reports it
  return buffer_.room_for(places_of(run));
}

void MapWriter::write_piece(Range places, const char* bytes) {
  const std::int64_t width = config_.bytes_per_value();
  const std::exception_ptr error = Communicator::attempt([&] {
    write_checked(field_, places, width == 8 ? H5T_NATIVE_DOUBLE : H5T_NATIVE_FLOAT, bytes);
  });
  if (error) {
    if (!unwritten_) unwritten_ = error;
    const std::int64_t pixels = config_.design.grid().pixels();
    for (std::int64_t at = places.begin / pixels * pixels; at < places.end; at += pixels)
      intact_ = std::min(intact_, axes_.map_at(ensemble_, at));
  } else if (places.size() * width >= piece_bytes / 8) {
    disk_->start_sync(static_cast<std::int64_t>(H5Dget_offset(field_)) + places.begin * width,
                      places.size() * width);
  }
}

// MPI-IO can report success for a write that was cut short, so the last value of each is read back.
void MapWriter::write_checked(hid_t dataset, Range flat, hid_t type, const void* values) {
  const auto width = static_cast<std::int64_t>(H5Tget_size(type));
  const char* last = static_cast<const char*>(values) + (flat.size() - 1) * width;
  std::array<char, 8> stored{};
  const std::exception_ptr error = Communicator::attempt([&] {
    hdf5::write(dataset, flat, type, values);
    hdf5::read(dataset, {flat.end - 1, flat.end}, type, stored.data());
  });
  if (!error && std::equal(last, last + width, stored.begin())) return;

  // Repeating the end of the write by hand gets the system's own reason.
  const std::int64_t offset =
      static_cast<std::int64_t>(H5Dget_offset(dataset)) + (flat.end - 1) * width;
  if (pwrite(disk_->descriptor(), last, width, offset) < 0)
    throw_system_error(path_, "write to it");
  throw RunError(path_ + ": a write was cut short; check the disk's space and your quota");
}

void MapWriter::finished(std::int64_t count) {
  finished_ = resumed_ + count;
  if (buffer_.has_large_pages()) world_.together([&] { buffer_.flush(); });
  if (world_.broadcast(since_record_.seconds() >= record_interval_ ? 1 : 0) == 1) record();
}

void MapWriter::record() {
  if (finished_ == recorded_) return;
  since_record_.lap();
  world_.together([&] { buffer_.flush(); });
  const std::exception_ptr unwritten = std::exchange(unwritten_, nullptr);
  const std::exception_ptr unsynced = Communicator::attempt([&] { disk_->sync(); });
  // The system reports a lost write only once, and does not say which it was.
  if (unsynced) intact_ = recorded_;

  const Range safe{recorded_, world_.min(std::min(finished_, intact_))};
  world_.on_root([&] {
    check_file();
    // Where locks fail, another run may be resuming this same file, and be further on.
    if (safe.size() > 0 && count_finished(numbers_, ensemble_, safe.begin) < safe.end) {
      write_checked(numbers_, marked_places(ensemble_, safe), H5T_NATIVE_INT64,
                    progress_marks(ensemble_, safe).data());
    }
    disk_->sync();
  });
  recorded_ = safe.end;
  world_.agree(unwritten ? unwritten : unsynced);
  record_interval_ = std::clamp(10 * since_record_.lap(), shortest_interval, longest_interval);
}

void MapWriter::close() {
  world_.together([&] {
    numbers_.close();
    field_.close();
    file_.close();
    disk_->sync();
  });
}

}  // namespace ringwalk
