#include "ringwalk/input/table/npy.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <memory>
#include <utility>

#include "ringwalk/error.hpp"
#include "ringwalk/input/table/archive.hpp"
#include "ringwalk/input/table/bytes.hpp"
#include "ringwalk/input/table/cells.hpp"

namespace ringwalk::table {
namespace {

template <class T>
double load(const char* bytes, bool swapped) {
  std::array<char, sizeof(T)> item{};
  std::memcpy(item.data(), bytes, sizeof(T));
  if (swapped) std::ranges::reverse(item);
  return static_cast<double>(std::bit_cast<T>(item));
}

struct ItemType {
  std::string_view code;
  std::size_t size;
  double (*load)(const char*, bool);
};

constexpr auto item_types = std::to_array<ItemType>({{"f8", 8, load<double>},
                                                     {"f4", 4, load<float>},
                                                     {"i8", 8, load<std::int64_t>},
                                                     {"i4", 4, load<std::int32_t>},
                                                     {"i2", 2, load<std::int16_t>},
                                                     {"u8", 8, load<std::uint64_t>},
                                                     {"u4", 4, load<std::uint32_t>},
                                                     {"u2", 2, load<std::uint16_t>}});

// The dict from the value of `key` on.
std::string_view entry(std::string_view dict, std::string_view key) {
  const std::size_t colon = dict.find(':', dict.find(key));
  return colon == std::string_view::npos ? "" : trimmed(dict.substr(colon + 1), " '\"(");
}

// `room` is the number of items that the file has bytes for.
std::vector<std::size_t> shape_in(std::string_view dict, std::size_t room,
                                  const std::string& path) {
  const std::string_view tuple = entry(dict, "shape");
  std::vector<std::size_t> shape;
  for (const std::string_view length : split(tuple.substr(0, tuple.find(')')), ',')) {
    if (length.empty()) continue;
    std::size_t n = 0;
    if (std::from_chars(length.data(), length.data() + length.size(), n).ec != std::errc()) {
      refuse_damaged(path);
    }
    shape.push_back(n);
  }
  if (std::ranges::count(shape, 0) > 0) return shape;
  for (const std::size_t n : shape) room /= n;
  if (room == 0) refuse_damaged(path);
  return shape;
}

// Nothing unless it holds plain real numbers.
std::optional<StoredArray> parse_npy(std::string bytes, const std::string& path) {
  constexpr std::size_t longest_header = 1 << 16;
  const auto kept = std::make_shared<const std::string>(std::move(bytes));
  const std::string_view header = std::string_view(*kept).substr(0, longest_header);
  const std::size_t opening = header.find('{', 10);
  const std::size_t closing = header.find('\n', opening);
  if (!is_npy(header) || closing == std::string_view::npos) refuse_damaged(path);
  const std::string_view dict = header.substr(opening, closing - opening);

  const std::string_view descr = entry(dict, "descr");
  const auto* type = std::ranges::find_if(item_types, [&](const ItemType& known) {
    return descr.find(known.code) == 1 && descr.find_first_of("'\"") == 3;
  });
  if (type == item_types.end()) return std::nullopt;
  const bool swapped = descr[0] == (std::endian::native == std::endian::little ? '>' : '<');

  StoredArray array;
  array.shape = shape_in(dict, (kept->size() - closing - 1) / type->size, path);
  if (entry(dict, "fortran_order").starts_with("True")) {
    array.strides = c_strides({array.shape.rbegin(), array.shape.rend()});
    std::ranges::reverse(array.strides);
  } else {
    array.strides = c_strides(array.shape);
  }
  array.item = [=](std::size_t item) {
    return type->load(kept->data() + closing + 1 + item * type->size, swapped);
  };
  return array;
}

}  // namespace

StoredArray StoredArray::squeezed() const {
  StoredArray rest{name, {}, {}, item};
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    if (shape[axis] == 1) continue;
    rest.shape.push_back(shape[axis]);
    rest.strides.push_back(strides[axis]);
  }
  return rest;
}

std::vector<std::size_t> c_strides(const std::vector<std::size_t>& shape) {
  std::vector<std::size_t> strides(shape.size(), 1);
  for (std::size_t axis = shape.size(); axis-- > 1;)
    strides[axis - 1] = strides[axis] * shape[axis];
  return strides;
}

bool is_npy(std::string_view bytes) { return bytes.starts_with("\x93NUMPY"); }

std::vector<StoredArray> numpy_arrays(std::string bytes, const std::string& path,
                                      std::string_view what, std::size_t limit) {
  std::vector<Member> members;
  if (is_zip(bytes)) {
    members = npz_members(std::exchange(bytes, {}), path, what, limit);
  } else {
    members.push_back({"", std::move(bytes)});
  }
  std::vector<StoredArray> arrays;
  bool empty = false;
  for (Member& member : members) {
    auto array = parse_npy(std::move(member.bytes), path);
    if (!array) continue;
    array->name = member.name;
    if (std::ranges::count(array->shape, 0) > 0) {
      empty = true;
    } else {
      arrays.push_back(std::move(*array));
    }
  }
  if (!arrays.empty()) return arrays;
  throw InputError(path + (empty ? ": holds an empty array; save C_l from l = 0"
                                 : ": does not hold plain real numbers; save a float64 or float32 "
                                   "array"));
}

}  // namespace ringwalk::table
