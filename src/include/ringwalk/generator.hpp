// Draws isotropic Gaussian random fields on the sphere. Public header.
#pragma once

#include <mpi.h>

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "ringwalk/error.hpp"
#include "ringwalk/grid.hpp"
#include "ringwalk/options.hpp"
#include "ringwalk/sink.hpp"
#include "ringwalk/spectrum.hpp"

namespace ringwalk {

class MapMaker;

/// The pixels of one ring of a map.
struct RingValues {
  std::int64_t ring;  ///< index into Grid::rings()
  std::vector<double> values;
};

/// All ranks of the communicator must construct it and call it together, with the same arguments;
/// an error on one is thrown on all. Construct it after MPI_Init, and use it from one thread at a
/// time.
class Generator {
 public:
  /// Sets up the filter. The communicator is duplicated.
  Generator(const Spectrum& spectrum, const Grid& grid, MPI_Comm communicator,
            const Options& options = {});
  Generator(Generator&& other) noexcept;
  Generator& operator=(Generator&& other) noexcept;
  ~Generator();

  /// This rank's rings of one sample, by rising index. They are the same rings for every sample.
  /// Points, layers and components need fill() in place of this and of generate().
  [[nodiscard]] std::vector<RingValues> sample(std::int64_t index);
  /// The same at a step in time. Any step may be asked for; the one after the last comes soonest.
  [[nodiscard]] std::vector<RingValues> sample(std::int64_t index, std::int64_t step);

  /// Names the rings that fill() gives this rank, as indices into Grid::rings(). Ranks may name the
  /// same rings, or none. Until then, every rank gets all rings.
  void select_rings(std::span<const std::int64_t> rings);

  /// The same on a grid of points: this rank gets these, in degrees, in place of the grid's own.
  void select_points(std::span<const double> latitudes, std::span<const double> longitudes);

  /// Puts the selected rings of a sample at a step, which is 0 without time, one after another in
  /// `out`, as (layer, component, pixel). Throws InputError unless that has just their size.
  void fill(std::int64_t index, std::int64_t step, std::span<double> out);
  void fill(std::int64_t index, std::int64_t step, std::span<float> out);

  /// Streams samples first ... first + count − 1, at step 0, to the sink. Returns how many were
  /// finished, which is `count` unless the sink stopped the run.
  std::int64_t generate(std::int64_t first, std::int64_t count, Sink& sink);

  /// What a user should know, though it is no error: that the tail is off, for example.
  [[nodiscard]] std::vector<std::string> notices() const;

 private:
  std::unique_ptr<MapMaker> maker_;
  std::int64_t ensemble_size_;
};

}  // namespace ringwalk
