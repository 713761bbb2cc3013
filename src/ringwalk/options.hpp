// The settings of a generator beyond its spectrum and grid. Public header.
#pragma once

#include <cstdint>
#include <optional>

namespace ringwalk {

enum class Distribution { gaussian, lognormal };

struct Options {
  /// With the sample number, this fixes a map.
  std::uint64_t seed = 0;

  /// The highest azimuthal mode that is walked. By default, half the longest ring or the grid's
  /// resolution, whichever is larger.
  std::optional<std::int64_t> m_max;
  /// Whether to add the variance of all higher modes, which makes the pixels true point samples.
  /// Order 1 has no finite variance, and runs without it.
  bool tail = true;

  /// For a Gaussian field T, the map is mean + T, or if lognormal, mean · exp(T − variance/2).
  Distribution distribution = Distribution::gaussian;
  /// By default 0, or 1 if lognormal.
  std::optional<double> mean;

  /// How many samples one call of Generator::generate will ask for. This changes no map: it lets
  /// small maps be made many at a time, and by separate groups of ranks.
  std::int64_t ensemble_size = 1;
};

}  // namespace ringwalk
