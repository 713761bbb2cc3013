// The settings of a generator beyond its spectrum and grid. Public header.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ringwalk {

enum class Distribution { gaussian, lognormal, logistic };

/// Several scalar fields in one sample: model levels, shells or variables. Set at least one member.
struct Layers {
  std::int64_t count = 0;
  std::vector<double> at{};          ///< their positions; by default 0, 1, 2, ...
  std::vector<std::string> names{};  ///< optional
};

struct Options {
  /// The seed, the sample number and the step determine a map.
  std::uint64_t seed = 0;

  /// The highest azimuthal mode that is walked. The default is half the longest ring or
  /// Grid::resolution(), whichever is larger. It is at least 4·lmin, and higher for close rings, or
  /// for ν < 1 in noise version 2.
  std::optional<std::int64_t> m_max{};
  /// Whether to add the variance of all higher modes, which makes the pixels true point samples.
  /// A spectrum of order 1 has infinite variance, so it always runs without the tail.
  bool tail = true;

  /// How the Gaussian field T becomes the map. `gaussian` gives mean + T, `lognormal` gives
  /// mean · exp(T − variance/2), and `logistic` gives mean · 2/(1 + exp(−T)).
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

  /// How many ranks share each map. By default, the library picks the fastest number.
  std::optional<int> ranks_per_map{};
  /// The number of threads on each rank.
  int threads = 1;
  /// The most memory that a rank uses to cache noise, which makes the next time step faster.
  std::int64_t cache_bytes = std::int64_t{1} << 30;

  /// The layers of each sample. A cross spectrum sets their number itself, so it needs none here.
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
  /// An optional clip for each layer, in place of `clip`.
  std::vector<std::array<double, 2>> layer_clips{};
  /// Whether the Gaussian field of sample 2k + 1 is minus that of sample 2k.
  bool antithetic = false;
  /// Whether a walked field with an lmin is made exact near the centre of a region of points. That
  /// gives a seed different maps, so by default it is on only if the grid's own points need it.
  std::optional<bool> exact_centre{};
};

}  // namespace ringwalk
