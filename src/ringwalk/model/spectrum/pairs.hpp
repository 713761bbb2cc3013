// The spectra of several correlated fields, as they are given.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "ringwalk/spectrum.hpp"

namespace ringwalk {

/// Where a flat list in this order has the pair of fields i and j, out of n.
std::int64_t pair_place(std::int64_t i, std::int64_t j, std::int64_t n, PairOrder order);

/// The n that has so many pairs. Throws InputError if there is none.
std::int64_t fields_of_pairs(const std::string& key, std::int64_t pairs);

std::span<const double> without_final_zeros(std::span<const double> spectrum);

/// A symmetric matrix for each l. `key` is its name in a config.
struct PairSpectra {
  /// Throws InputError unless the list is that of all pairs, is finite and is within the limits.
  PairSpectra(const std::string& key, std::vector<std::vector<double>> list, PairOrder order,
              std::int64_t per_layer = 1);

  /// From l = 0, and zero beyond its end.
  [[nodiscard]] const std::vector<double>& of(std::int64_t i, std::int64_t j) const {
    return spectra[pair_place(i, j, fields, PairOrder::rows)];
  }
  std::vector<double>& of(std::int64_t i, std::int64_t j) {
    return spectra[pair_place(i, j, fields, PairOrder::rows)];
  }
  [[nodiscard]] double power(std::int64_t i, std::int64_t j, std::int64_t l) const {
    return l < std::ssize(of(i, j)) ? of(i, j)[l] : 0;
  }
  /// A field without power has none with any other.
  [[nodiscard]] double correlation(std::int64_t i, std::int64_t j, std::int64_t l) const;
  /// All of them, by rows.
  [[nodiscard]] std::vector<double> correlations(std::int64_t l) const;
  [[nodiscard]] std::int64_t lmax() const;
  [[nodiscard]] std::int64_t layers() const { return fields / fields_per_layer; }
  /// Such as "layers 0 and 2", "TE" or "EE of layer 1".
  [[nodiscard]] std::string name_of(std::int64_t i, std::int64_t j) const;

  /// Throws InputError if no fields can have these spectra, unless it may repair them. Power that
  /// is far below 0 is never repaired, since it shows a cross spectrum in the wrong place.
  void make_valid(const std::string& key, bool repair);

  std::int64_t fields;
  std::int64_t fields_per_layer;             ///< 1, or 3 for T, E and B
  std::vector<std::vector<double>> spectra;  ///< in the order `rows`
  std::string notice;                        ///< of a repair
};

/// Throws InputError if a matrix at each l may not have so many fields.
void check_field_count(const std::string& key, std::int64_t fields);
/// The same, and if there are too many values in the pairs that are not empty.
void check_matrix_size(const std::string& key, std::int64_t fields, std::int64_t lmax,
                       std::int64_t filled_pairs);

}  // namespace ringwalk
