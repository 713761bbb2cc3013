// Draws isotropic Gaussian random fields on the sphere. Public header.
#pragma once

#include <mpi.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "ringwalk/error.hpp"
#include "ringwalk/grid.hpp"
#include "ringwalk/options.hpp"
#include "ringwalk/sink.hpp"
#include "ringwalk/spectrum.hpp"

namespace ringwalk {

class Pipeline;

/// The pixels of one ring of a map.
struct RingValues {
  std::int64_t ring;  ///< index into Grid::rings()
  std::vector<double> values;
};

/// All ranks of the communicator must construct it and call it together, with the same arguments;
/// an error on one is thrown on all. Construct it after MPI_Init, and use it from one thread.
class Generator {
 public:
  /// Sets up the filter. The communicator is duplicated.
  Generator(const Spectrum& spectrum, const Grid& grid, MPI_Comm communicator,
            const Options& options = {});
  Generator(Generator&& other) noexcept;
  Generator& operator=(Generator&& other) noexcept;
  ~Generator();

  /// This rank's rings of one sample, by rising index. They are the same rings for every sample.
  [[nodiscard]] std::vector<RingValues> sample(std::int64_t index);

  /// Streams samples first ... first + count − 1 to the sink. Returns how many were finished, which
  /// is `count` unless the sink stopped the run.
  std::int64_t generate(std::int64_t first, std::int64_t count, Sink& sink);

  /// What a user should know, though it is no error: that the tail is off or only approximate.
  [[nodiscard]] std::vector<std::string> notices() const;

 private:
  std::unique_ptr<Pipeline> pipeline_;
};

}  // namespace ringwalk
