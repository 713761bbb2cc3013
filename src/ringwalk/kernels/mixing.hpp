// Linear combinations that tie layers and fields together (docs/method.md, "Layers" and "Spin").
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "ringwalk/kernels/noise.hpp"

namespace ringwalk {

/// u ← carry · u + fresh · row, and then row ← amplitude · u.
struct ChainedRow {
  std::size_t row;
  double carry;
  double fresh;
  double amplitude;
};

/// Follows the chain through an array of (row, count), from u = 0.
void mix_chain(std::span<const ChainedRow> chain, ComplexLanes* values, std::size_t count);

/// Rows that become weighted sums of the same consecutive others. One may be named several times.
struct MixedRows {
  static constexpr int size = 4;

  std::array<std::size_t, size> rows;
  std::array<const double*, size> weights;
  std::size_t first_source;
  std::size_t sources;
};

/// In an array of (row, count). Each sum adds its terms in order, so zero weights change no bit.
void mix_rows(std::span<const MixedRows> blocks, ComplexLanes* values, std::size_t count);

/// to[i] += sign · factors[i] · from[i].
void add_products(double* to, double sign, const double* factors, const double* from,
                  std::int64_t count);

}  // namespace ringwalk
