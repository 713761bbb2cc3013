// The limits on input, as docs/rules.md lists them. They bound time and memory, and keep every
// intermediate quantity within the range of a double.
#pragma once

#include <cstddef>
#include <cstdint>

namespace ringwalk::limits {

inline constexpr int order = 6;
inline constexpr int sum_terms = 8;
inline constexpr double smallest_kappa = 1e-3;
inline constexpr double largest_kappa = 1e6;
inline constexpr double smallest_variance = 1e-100;
inline constexpr double largest_variance = 1e100;
inline constexpr double largest_mean = 1e100;
inline constexpr double smallest_median = 1e-200;  // of a lognormal field
inline constexpr double smallest_nu = 0.25;
inline constexpr double largest_nu = 5;
inline constexpr double smallest_band_nu = 1e-6;  // with a band limit
inline constexpr double largest_band_nu = 100;
inline constexpr std::int64_t lmax = 65535;
inline constexpr std::int64_t walked_lmin = 64;
inline constexpr std::int64_t table_values = 1'200'000;  // in all of a config's tables and windows
inline constexpr std::size_t table_bytes = 64 << 20;     // of a file, also when unpacked
inline constexpr std::size_t table_rows = 1'000'000;
inline constexpr std::size_t table_columns = 10'000;
inline constexpr std::size_t text_cells = 10'000'000;
inline constexpr std::size_t line_bytes = 256 << 10;
inline constexpr std::size_t array_bytes = 1 << 30;  // of a file of cross spectra

inline constexpr std::int64_t layers = 1024;
inline constexpr std::size_t layer_name = 64;  // bytes
inline constexpr double largest_amplitude = 1e25;
inline constexpr std::int64_t cross_layers = 256;
inline constexpr std::int64_t cross_values = 8'000'000;  // the pairs that are not 0 times degrees

inline constexpr std::int64_t rings = 1 << 17;
inline constexpr std::int64_t ring_size = 1 << 20;
inline constexpr std::int64_t points = 500'000'000;
inline constexpr std::size_t station_bytes = 1 << 30;  // of a list of points in text or FITS
inline constexpr double finest_resolution_km = 0.02;
inline constexpr std::int64_t m_max = 1 << 20;
inline constexpr double latitude_gap = 1e-7;  // degrees

inline constexpr std::int64_t sample_count = 1'000'000'000;
inline constexpr std::int64_t first_sample = 1'000'000'000'000'000'000;
inline constexpr double run_pixels = 1e17;
inline constexpr std::int64_t step_count = 1'000'000'000;
inline constexpr std::int64_t first_step = 1'000'000'000'000'000;
inline constexpr std::int64_t run_maps = 1'000'000'000;
inline constexpr double timescale_steps = 1e12;

inline constexpr int ranks = 1'000'000;
inline constexpr int threads = 1024;

}  // namespace ringwalk::limits
