// The sink through which all ranks write their pixels into the partial file, by parallel HDF5.
#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <string>

#include "program/io/hdf5.hpp"
#include "program/io/piece_buffer.hpp"
#include "program/io/posix_file.hpp"
#include "ringwalk/engine/engine.hpp"
#include "ringwalk/input/config/config.hpp"
#include "ringwalk/parallel/communicator.hpp"
#include "ringwalk/stopwatch.hpp"

namespace ringwalk {

/// Ranks write independently, each its own runs of consecutive rings: collective writes would move
/// the data once more, and hang in some MPI libraries where a rank has nothing to write.
class MapWriter : public PixelSink {
 public:
  /// The config's, with the wish that each rank get runs of rings that are worth a write.
  static Sharing sharing_for(const Config& config);

  /// The memory that a rank's writer comes to use, if it has rings of so many maps at once.
  static std::int64_t memory_bytes(const Config& config, int ranks, std::int64_t maps_at_once);

  /// Collective. The run starts after the `recorded` maps that the file has already. Rank 0 passes
  /// the file that it has claimed, and no rank writes to any other.
  MapWriter(const Config& config, const Communicator& world, const PosixFile* claimed,
            std::int64_t recorded, Engine::Pace pace);

  void write(const PixelRun& run) override;
  double* place_for(const PixelRun& run) override;
  /// Records the finished maps, unless that was done a moment ago.
  void finished(std::int64_t count) override;

  /// Collective. Puts the finished maps on disk, and only then marks them as finished. After
  /// a failure it still marks those that no rank has lost any part of.
  void record();
  /// Collective.
  void close();

  [[nodiscard]] std::int64_t recorded() const { return recorded_; }

 private:
  void check_file() const;
  [[nodiscard]] Range places_of(const PixelRun& run) const;
  void write_piece(Range places, const char* bytes);
  void write_checked(hid_t dataset, Range flat, hid_t type, const void* values);

  const Config& config_;
  Axes axes_;
  Ensemble ensemble_;
  const Communicator& world_;
  std::string path_;
  std::int64_t claimed_inode_ = 0;
  std::optional<PosixFile> folder_;
  std::optional<PosixFile> disk_;
  hdf5::Handle file_;
  hdf5::Handle field_;
  hdf5::Handle numbers_;
  std::int64_t resumed_;
  std::int64_t finished_;
  std::int64_t recorded_;
  std::int64_t intact_;  // this rank has lost nothing of so many maps
  Stopwatch since_record_;
  double record_interval_ = 0;
  PieceBuffer buffer_;
  std::exception_ptr unwritten_;  // why a piece was lost, until that is reported
};

}  // namespace ringwalk
