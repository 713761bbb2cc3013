// A thin layer over HDF5's C interface: owned handles, one place for errors, and flat transfers.
#pragma once

#include <hdf5.h>

#include <cstdint>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "ringwalk/range.hpp"

namespace ringwalk::hdf5 {

/// Throws RunError with HDF5's innermost message if a call has returned a negative value.
std::int64_t check(std::int64_t status);

class Handle {
 public:
  Handle() = default;
  explicit Handle(hid_t id) : id_(check(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }
  /// As the destructor, but a failure is thrown.
  void close() { check(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID))); }

 private:
  hid_t id_ = H5I_INVALID_HID;
};

/// The access properties to open any file with. Also silences HDF5's own error reports.
Handle file_access();

std::vector<hsize_t> shape_of(hid_t dataset);

/// Transfers of the elements `flat` of a dataset of any rank, counted in storage order. Each
/// is one transfer to or from the file, and may not be empty.
void write(hid_t dataset, Range flat, hid_t type, const void* values);
void read(hid_t dataset, Range flat, hid_t type, void* values);

template <class T>
std::vector<T> read(hid_t dataset, Range flat) {
  static_assert(std::is_same_v<T, double> || std::is_same_v<T, std::int64_t>);
  std::vector<T> values(flat.size());
  read(dataset, flat, std::is_integral_v<T> ? H5T_NATIVE_INT64 : H5T_NATIVE_DOUBLE, values.data());
  return values;
}

/// That of UTF-8 strings of any length.
Handle text_type();

/// Characters, as CF tools expect of their attributes.
void set_label(hid_t object, const char* name, const std::string& value);
/// A UTF-8 string of any length.
void set_text(hid_t object, const char* name, const std::string& value);
void set_integer(hid_t object, const char* name, int value);
void set_real(hid_t object, const char* name, double value, hid_t stored = H5T_NATIVE_DOUBLE);

std::string get_text(hid_t object, const char* name);
int get_integer(hid_t object, const char* name);

}  // namespace ringwalk::hdf5
