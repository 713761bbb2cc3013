// NumPy's .npy: a magic string, a version, a Python dict that describes the array, and its bytes.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace ringwalk::table {

/// An array as a file stores it.
struct StoredArray {
  std::string name;  ///< within a .npz
  std::vector<std::size_t> shape;
  std::vector<std::size_t> strides;  ///< in items
  std::function<double(std::size_t)> item;

  /// Without its axes of length 1.
  [[nodiscard]] StoredArray squeezed() const;
};

/// The strides of an array whose last axis is the fastest.
std::vector<std::size_t> c_strides(const std::vector<std::size_t>& shape);

bool is_npy(std::string_view bytes);

/// The array of a .npy file, or those of a .npz that hold real numbers: at least one. `what` and
/// `limit` are as for `read_file`.
std::vector<StoredArray> numpy_arrays(std::string bytes, const std::string& path,
                                      std::string_view what, std::size_t limit);

}  // namespace ringwalk::table
