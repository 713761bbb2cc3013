// The settings of a generator beyond its spectrum and grid. Public header.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ringwalk {

enum class Distribution { gaussian, lognormal, logistic };

/// Several scalar fields in one sample: model levels, shells or variables. Any one member will do.
struct Layers {
  std::int64_t count = 0;
  std::vector<double> at{};          ///< their positions; by default 0, 1, 2, ...
  std::vector<std::string> names{};  ///< or none
};

struct Options {
  /// With the sample number, this fixes a map.
  std::uint64_t seed = 0;

  /// The highest azimuthal mode that is walked. By default, half the longest ring or the grid's
  /// resolution, whichever is larger, and more where some rings lie close together.
  std::optional<std::int64_t> m_max{};
  /// Whether to add the variance of all higher modes, which makes the pixels true point samples.
  /// Order 1 has no finite variance, and runs without it.
  bool tail = true;

  /// For a Gaussian field T, the map is mean + T; if lognormal, mean · exp(T − variance/2); and if
  /// logistic, mean · 2/(1 + exp(−T)).
  Distribution distribution = Distribution::gaussian;
  /// By default 0, or 1 if lognormal or logistic.
  std::optional<double> mean{};

  /// How many samples one call of Generator::generate will ask for. This changes no map: it lets
  /// small maps be made many at a time, and by separate groups of ranks.
  std::int64_t ensemble_size = 1;

  /// The lowest and the highest value of a pixel, applied after the distribution.
  std::optional<std::array<double, 2>> clip{};
  /// Gives each sample a series of steps in time, this far apart. Every part of the spectrum then
  /// needs a timescale.
  std::optional<double> step_hours{};

  /// How many ranks split each map by mode; by default, whichever number is fastest.
  std::optional<int> ranks_per_map{};
  /// How many threads each rank shares a map among.
  int threads = 1;
  /// The most that a rank keeps of one step's noise, to make the next step sooner.
  std::int64_t cache_bytes = std::int64_t{1} << 30;

  /// A cross spectrum has layers without this.
  std::optional<Layers> layers{};
  /// A mean for each layer, in place of `mean`.
  std::vector<double> layer_means{};
  /// Whether the spectrum is that of the lognormal maps themselves, and not that of T. It then
  /// needs a band limit.
  bool spectrum_of_field = false;

  /// For a spectrum without a band limit, version 2 is faster and has the same statistics, but a
  /// seed gives different maps. The default is 1 on rings and 2 on points.
  std::optional<int> noise_version{};

  /// A distribution for each layer, in place of `distribution`.
  std::vector<Distribution> layer_distributions{};
  /// A clip or none for each layer, in place of `clip`.
  std::vector<std::optional<std::array<double, 2>>> layer_clips{};
  /// Whether the Gaussian field of sample 2k + 1 is minus that of sample 2k.
  bool antithetic = false;
};

}  // namespace ringwalk
