#include "ringwalk/input/table/array.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ringwalk/error.hpp"
#include "ringwalk/input/table/archive.hpp"
#include "ringwalk/input/table/heading.hpp"
#include "ringwalk/input/table/npy.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk {
namespace {

using table::StoredArray;

const StoredArray& chosen_array(const std::vector<StoredArray>& arrays, const std::string& path,
                                const std::optional<std::string>& member) {
  std::size_t most_axes = 0;
  for (const StoredArray& array : arrays) most_axes = std::max(most_axes, array.shape.size());
  const auto fits = [&](const StoredArray& array) {
    return member ? array.name == *member : array.shape.size() == most_axes;
  };
  if (std::ranges::count_if(arrays, fits) == 1) return *std::ranges::find_if(arrays, fits);
  if (arrays[0].name.empty()) throw InputError(path + ": holds one array; remove `column`");
  std::string names;
  for (const StoredArray& array : arrays) names += fmt::format(", '{:.40}'", array.name);
  throw InputError(fmt::format("{}: has the arrays {:.400}; name one as `column`", path,  //
                               names.substr(2)));
}

void check_degrees_beside(const std::vector<StoredArray>& arrays, const std::string& path) {
  for (const StoredArray& array : arrays) {
    if (array.shape.size() != 1 || !table::names_degrees(array.name)) continue;
    for (std::size_t l = 0; l < array.shape[0]; ++l) {
      if (array.item(l) == static_cast<double>(l)) continue;
      throw InputError(
          fmt::format("{}: its array '{}' has {} at index {}; save the spectra for every l from 0",
                      path, array.name, array.item(l), l));
    }
  }
}

const StoredArray* list_named(const std::vector<StoredArray>& arrays, std::string_view name) {
  const auto found = std::ranges::find(arrays, name, &StoredArray::name);
  return found != arrays.end() && found->shape.size() == 1 ? &*found : nullptr;
}

// GLASS's `split` has the start of each spectrum but the first, and so is empty if there is one.
std::vector<std::int64_t> glass_lengths(const StoredArray* split, std::size_t values,
                                        const std::string& path) {
  const std::size_t cuts = split == nullptr ? 0 : split->shape[0];
  const auto total = static_cast<double>(values);
  std::vector<std::int64_t> lengths;
  double start = 0;
  for (std::size_t i = 0; i <= cuts; ++i) {
    const double end = i < cuts ? split->item(i) : total;
    if (!(end >= start && end <= total) || end != std::round(end)) {
      throw InputError(
          fmt::format("{}: its array 'split' has {} at index {}, where no spectrum of 'values' can "
                      "start; save the list with glass.save_cls",
                      path, end, i));
    }
    lengths.push_back(std::llround(end - start));
    start = end;
  }
  return lengths;
}

// Appends the part of the array that starts at `first`, and has the axes from `axis` on.
void append_items(const StoredArray& array, std::size_t axis, std::size_t first,
                  std::vector<double>& values) {
  if (axis == array.shape.size()) return values.push_back(array.item(first));
  for (std::size_t i = 0; i < array.shape[axis]; ++i) {
    append_items(array, axis + 1, first + i * array.strides[axis], values);
  }
}

}  // namespace

NumberArray read_array(const std::string& path, const std::optional<std::string>& member) {
  constexpr std::string_view what = "file of arrays";
  std::string bytes = table::read_unpacked(path, what, limits::array_bytes);
  if (!table::is_npy(bytes) && !table::is_zip(bytes)) {
    throw InputError(path + ": is neither .npy nor .npz; save the array with numpy.save");
  }
  const auto arrays = table::numpy_arrays(std::move(bytes), path, what, limits::array_bytes);
  const StoredArray* const joined = list_named(arrays, "values");
  const StoredArray* const split = list_named(arrays, "split");
  const bool of_glass = joined != nullptr && (split != nullptr || arrays.size() == 1) &&
                        member.value_or("values") == "values";
  const StoredArray& array = of_glass ? *joined : chosen_array(arrays, path, member);
  check_degrees_beside(arrays, path);

  NumberArray result{{array.shape.begin(), array.shape.end()},
                     {},
                     array.name.empty() ? path : fmt::format("{}, array '{}'", path, array.name)};
  std::size_t size = 1;
  for (const std::size_t n : array.shape) size *= n;
  if (of_glass) result.lengths = glass_lengths(split, size, path);
  result.values.reserve(size);
  append_items(array.squeezed(), 0, 0, result.values);
  return result;
}

}  // namespace ringwalk
