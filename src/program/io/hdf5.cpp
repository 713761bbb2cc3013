#include "program/io/hdf5.hpp"

#include <algorithm>
#include <memory>

#include "ringwalk/error.hpp"

namespace ringwalk::hdf5 {
namespace {

// A range of elements is the union of a few boxes, each as large as its start allows.
Handle selection(hid_t dataset, Range flat) {
  const std::vector<hsize_t> shape = shape_of(dataset);
  Handle space(H5Dget_space(dataset));
  for (std::int64_t at = flat.begin; at < flat.end;) {
    std::vector<hsize_t> start(shape.size());
    std::vector<hsize_t> count(shape.size(), 1);
    hsize_t rest = at;
    hsize_t size = 1;
    bool growing = true;
    for (std::size_t axis = shape.size(); axis-- > 0; rest /= shape[axis]) {
      start[axis] = rest % shape[axis];
      if (growing)
        count[axis] = std::clamp<hsize_t>((flat.end - at) / size, 1, shape[axis] - start[axis]);
      size *= count[axis];
      growing = growing && count[axis] == shape[axis];
    }
    check(H5Sselect_hyperslab(space, at == flat.begin ? H5S_SELECT_SET : H5S_SELECT_OR,
                              start.data(), nullptr, count.data(), nullptr));
    at += static_cast<std::int64_t>(size);
  }
  return space;
}

Handle flat_space(hsize_t size) { return Handle(H5Screate_simple(1, &size, nullptr)); }

Handle string_type(std::size_t size, H5T_cset_t characters) {
  Handle type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type, size));
  check(H5Tset_cset(type, characters));
  return type;
}

void set_attribute(hid_t object, const char* name, hid_t type, const void* value, hid_t stored) {
  const Handle attribute(
      H5Acreate2(object, name, stored, Handle(H5Screate(H5S_SCALAR)), H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute, type, value));
}

void get_attribute(hid_t object, const char* name, hid_t type, void* value) {
  const Handle attribute(H5Aopen(object, name, H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1) {
    throw RunError(std::string("the attribute ") + name + " is not a single value");
  }
  check(H5Aread(attribute, type, value));
}

}  // namespace

std::int64_t check(std::int64_t status) {
  if (status >= 0) return status;
  std::string message = "HDF5 failed";
  const auto take_innermost = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, take_innermost, &message);
  // A failed system call is reported with pages of detail, of which one field matters.
  const std::string field = "error message = '";
  if (const std::size_t at = message.find(field); at != std::string::npos)
    message.erase(0, at + field.size());
  throw RunError(message.substr(0, message.find_first_of("'\n:")));
}

Handle file_access() {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  check(H5Pset_file_locking(access, false, true));  // many cluster file systems refuse it
#endif
  // Data goes to the file as it is written, and a file is exactly as large as its parts.
  check(H5Pset_sieve_buf_size(access, 0));
  check(H5Pset_meta_block_size(access, 0));
  check(H5Pset_small_data_block_size(access, 0));
  return access;
}

std::vector<hsize_t> shape_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset));
  std::vector<hsize_t> shape(check(H5Sget_simple_extent_ndims(space)));
  check(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  return shape;
}

void write(hid_t dataset, Range flat, hid_t type, const void* values) {
  check(H5Dwrite(dataset, type, flat_space(flat.size()), selection(dataset, flat), H5P_DEFAULT,
                 values));
}

void read(hid_t dataset, Range flat, hid_t type, void* values) {
  check(H5Dread(dataset, type, flat_space(flat.size()), selection(dataset, flat), H5P_DEFAULT,
                values));
}

Handle text_type() { return string_type(H5T_VARIABLE, H5T_CSET_UTF8); }

void set_label(hid_t object, const char* name, const std::string& value) {
  const Handle type = string_type(value.size(), H5T_CSET_ASCII);
  set_attribute(object, name, type, value.c_str(), type);
}

void set_text(hid_t object, const char* name, const std::string& value) {
  const char* text = value.c_str();
  set_attribute(object, name, text_type(), &text, text_type());
}

void set_integer(hid_t object, const char* name, int value) {
  set_attribute(object, name, H5T_NATIVE_INT, &value, H5T_NATIVE_INT);
}

void set_real(hid_t object, const char* name, double value, hid_t stored) {
  set_attribute(object, name, H5T_NATIVE_DOUBLE, &value, stored);
}

std::string get_text(hid_t object, const char* name) {
  char* text = nullptr;
  get_attribute(object, name, text_type(), &text);
  const std::unique_ptr<char, herr_t (*)(void*)> owner(text, H5free_memory);
  return text == nullptr ? "" : text;
}

int get_integer(hid_t object, const char* name) {
  int value = 0;
  get_attribute(object, name, H5T_NATIVE_INT, &value);
  return value;
}

}  // namespace ringwalk::hdf5
