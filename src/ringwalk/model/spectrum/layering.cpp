#include "ringwalk/model/spectrum/layering.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "ringwalk/model/spectrum/checks.hpp"
#include "ringwalk/model/spectrum/factor.hpp"

namespace ringwalk {
namespace {

void check_layer_count(const Layering& layering, std::size_t count) {
  if (!layering.amplitudes.empty() && layering.amplitudes.size() != count) {
    refuse_setting("spectrum.layer_amplitudes",
                   fmt::format("has {} values for {} layers; give one for each",
                               layering.amplitudes.size(), count));
  }
  if (layering.kind == Layering::Kind::matrix && layering.matrix.size() != count) {
    refuse_setting("spectrum.layer_correlation",
                   fmt::format("has {} rows for {} layers; give a row and a column for each",
                               layering.matrix.size(), count));
  }
}

bool is_chain(const Layering& layering, std::span<const double> at) {
  return layering.kind == Layering::Kind::independent ||
         (layering.kind == Layering::Kind::exponential &&
          (std::ranges::is_sorted(at) || std::ranges::is_sorted(at, std::greater{})));
}

void make_chain(const Layering& layering, std::span<const double> at, LayerFactor& factor) {
  for (std::int64_t i = 0; i < std::ssize(at); ++i) {
    const double carry = i == 0 ? 0 : layering.correlation(i - 1, i, at);
    const double fresh =
        carry == 0 ? 1 : std::sqrt(-std::expm1(-2 * std::abs(at[i] - at[i - 1]) / layering.length));
    factor.chain.push_back({carry, fresh, layering.amplitude(i)});
    factor.sources.push_back(i);
    factor.reach.push_back({carry == 0 ? i : factor.reach.back().begin, i + 1});
  }
}

void make_matrix(const Layering& layering, std::span<const double> at, LayerFactor& factor) {
  const std::int64_t n = std::ssize(at);
  std::vector<double> matrix(n * n);
  for (std::int64_t i = 0; i < n * n; ++i) matrix[i] = layering.correlation(i / n, i % n, at);
  const CorrelationFactor root(matrix, n);
  factor.sources = root.pivots;
  for (std::int64_t i = 0; i < n; ++i) {
    Range& reach = factor.reach.emplace_back();
    for (std::int64_t k = 0; k < std::ssize(root.pivots); ++k) {
      // The far tails of a Gaussian would cost time, and the more so once they are subnormal.
      const double weight = root.columns[k * n + i];
      const bool counts = std::abs(weight) > 0x1p-60;
      factor.weights.push_back(counts ? layering.amplitude(i) * weight : 0);
      if (counts) reach = {reach.size() == 0 ? k : reach.begin, k + 1};
    }
  }
}

}  // namespace

double Layering::correlation(std::int64_t i, std::int64_t j, std::span<const double> at) const {
  if (i == j) return 1;
  if (kind == Kind::independent) return 0;
  if (kind == Kind::matrix) return matrix[std::max(i, j)][std::min(i, j)];
  const double x = std::abs(at[i] - at[j]) / length;
  return std::exp(kind == Kind::exponential ? -x : -x * x / 2);
}

LayerFactor::LayerFactor(const Layering& layering, std::span<const double> at) {
  check_layer_count(layering, at.size());
  (is_chain(layering, at) ? make_chain : make_matrix)(layering, at, *this);
}

double LayerFactor::covariance(std::int64_t i, std::int64_t j) const {
  double sum = 0;
  if (chain.empty()) {
    for (std::size_t k = 0; k < sources.size(); ++k) sum += row(i)[k] * row(j)[k];
    return sum;
  }
  for (std::int64_t k = 0; k <= std::max(i, j); ++k) {
    const auto [carry, fresh, amplitude] = chain[k];
    sum = k <= std::min(i, j) ? carry * carry * sum + fresh * fresh : carry * sum;
  }
  return chain[i].amplitude * chain[j].amplitude * sum;
}

}  // namespace ringwalk
