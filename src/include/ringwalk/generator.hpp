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

/// Draws the maps of one random field. All ranks of the communicator must construct it and call it
/// together, with the same arguments. An error on one rank is thrown on all of them. Construct it
/// after MPI_Init, and use it from one thread at a time.
class Generator {
 public:
  /// Does the set-up that all samples share. It duplicates the communicator.
  Generator(const Spectrum& spectrum, const Grid& grid, MPI_Comm communicator,
            const Options& options = {});
  Generator(Generator&& other) noexcept;
  Generator& operator=(Generator&& other) noexcept;
  ~Generator();

  /// Returns this rank's rings of sample `index`, sorted by ring. A rank gets the same rings for
  /// every sample. For points, layers or components, use fill() instead of sample() or generate().
  [[nodiscard]] std::vector<RingValues> sample(std::int64_t index);
  /// The same at a time step. Steps may come in any order, but consecutive ones are fastest.
  [[nodiscard]] std::vector<RingValues> sample(std::int64_t index, std::int64_t step);

  /// Chooses the rings that fill() gives this rank, as indices into Grid::rings(). Ranks may choose
  /// overlapping rings, or none. By default, every rank gets all rings.
  void select_rings(std::span<const std::int64_t> rings);

  /// Chooses the points, in degrees, that fill() gives this rank. They replace the grid's own
  /// points. The grid must come from Grid::points().
  void select_points(std::span<const double> latitudes, std::span<const double> longitudes);

  /// Writes sample `index` at time step `step` to `out`, as (layer, component, pixel), with the
  /// selected rings one after another. Pass step 0 if the field does not change in time. Throws
  /// InputError unless `out` has exactly the right size.
  void fill(std::int64_t index, std::int64_t step, std::span<double> out);
  void fill(std::int64_t index, std::int64_t step, std::span<float> out);

  /// Streams samples first ... first + count − 1, at step 0, to the sink. Returns how many were
  /// finished, which is `count` unless the sink stopped the run.
  std::int64_t generate(std::int64_t first, std::int64_t count, Sink& sink);

  /// Warnings to show to the user, such as that the tail is off.
  [[nodiscard]] std::vector<std::string> notices() const;

 private:
  std::unique_ptr<MapMaker> maker_;
  std::int64_t ensemble_size_;
};

}  // namespace ringwalk
