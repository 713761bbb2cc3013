// An array of any number of dimensions, from NumPy's .npy or .npz.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ringwalk {

struct NumberArray {
  std::vector<std::int64_t> shape;
  std::vector<double> values;  ///< in C order, and not judged
  std::string name;            ///< "shells.npy", or "shells.npz, array 'cl'"
  /// If GLASS's save_cls wrote the file, the values are spectra of these lengths, end to end.
  std::vector<std::int64_t> lengths{};
};

/// `member` picks an array of a .npz; without it, one must have more dimensions than the rest. An
/// array called l beside it must count from 0, as the last axis does.
NumberArray read_array(const std::string& path, const std::optional<std::string>& member = {});

}  // namespace ringwalk
