// Python's values as the engine's. Arrays pass by the buffer protocol alone, so that one binary
// serves every NumPy.
#pragma once

#include <pybind11/pybind11.h>

#include <algorithm>
#include <bit>
#include <memory>
#include <span>
#include <string>

#include "ringwalk/error.hpp"
#include "ringwalk/input/config/tree.hpp"
#include "ringwalk/model/grid/mesh.hpp"

namespace ringwalk::python {

template <class Value>
std::span<Value> span_of(const pybind11::buffer_info& array) {
  // A format may spell out this machine's own byte order, as those of h5py and ctypes do.
  const char* own_order = std::endian::native == std::endian::little ? "@=<" : "@=>!";
  const std::size_t start =
      std::min(array.format.find_first_not_of(own_order), array.format.size());
  if (array.format.substr(start) != pybind11::format_descriptor<Value>::format() ||
      PyBuffer_IsContiguous(array.view(), 'C') == 0)
    throw InputError("the array must be contiguous, and hold floating-point numbers");
  return {static_cast<Value*>(array.ptr), static_cast<std::size_t>(array.size)};
}

/// A message may quote a file's bytes.
pybind11::str text_of(const std::string& bytes);

/// From dicts, lists, bytes for scalars, None, and arrays of float64.
config::Node tree_of(pybind11::handle value);

/// Sets section.key, unless the tree is so malformed that the reader will refuse it.
void set_key(config::Node& tree, const std::string& section, const std::string& key,
             std::string text);

/// From the package's Points, or null for None.
std::shared_ptr<const Mesh> mesh_of(const pybind11::object& points);

}  // namespace ringwalk::python
