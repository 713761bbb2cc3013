#include "program/io/netcdf_draft.hpp"

#include <fmt/format.h>
#include <hdf5_hl.h>

#include <algorithm>
#include <limits>

namespace ringwalk {
namespace {

using hdf5::check;
using hdf5::Handle;

// Data is large from this many stripes, so that aligning it wastes little.
constexpr std::int64_t large_in_stripes = 16;
// No value lies in two sectors of a disk, where a power cut could leave half of it old.
constexpr std::int64_t word_bytes = 8;

Handle creation_properties(hid_t kind) {
  Handle properties(H5Pcreate(kind));
  check(H5Pset_attr_creation_order(properties, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  check(H5Pset_obj_track_times(properties, false));  // equal runs give equal bytes
  return properties;
}

}  // namespace

NetcdfDraft::NetcdfDraft(std::string path) : path_(std::move(path)) {
  const Handle access = hdf5::file_access();
  check(H5Pset_alignment(access, 1, word_bytes));
  if (dry_run()) check(H5Pset_fapl_core(access, 1, false));
  const Handle creation = creation_properties(H5P_FILE_CREATE);
  // netCDF lists a file's contents, and lets tools add to them, only if their order is tracked.
  check(H5Pset_link_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  file_ = Handle(H5Fcreate(dry_run() ? "/dev/null/in-memory" : path_.c_str(), H5F_ACC_TRUNC,
                           creation, access));
}

std::int64_t NetcdfDraft::bytes() const {
  check(H5Fflush(file_, H5F_SCOPE_LOCAL));
  return check(H5Fget_file_image(file_, nullptr, 0)) + counted_bytes_;
}

void NetcdfDraft::align_if_large(std::int64_t data_bytes, std::int64_t stripe_bytes) {
  if (data_bytes < large_in_stripes * stripe_bytes) return;
  alignment_ = stripe_bytes;
  if (dry_run()) return;
  // HDF5 takes one alignment each time that it opens a file.
  close();
  const Handle access = hdf5::file_access();
  check(H5Pset_alignment(access, data_bytes, stripe_bytes));
  file_ = Handle(H5Fopen(path_.c_str(), H5F_ACC_RDWR, access));
}

void NetcdfDraft::dimension(const char* name, std::int64_t size, const Labels& labels,
                            std::int64_t fill) {
  check(H5DSset_scale(create(name, H5T_STD_I64LE, {static_cast<hsize_t>(size)}, labels, &fill),
                      name));
}

void NetcdfDraft::dimension(const char* name, hid_t type, std::int64_t size, const Labels& labels,
                            const Values& value) {
  const Handle dataset = create(name, type, {static_cast<hsize_t>(size)}, labels);
  check(H5DSset_scale(dataset, name));
  write(dataset, value);
}

void NetcdfDraft::dimension(const char* name, const std::vector<std::string>& words,
                            const Labels& labels) {
  const Handle type = hdf5::text_type();
  const Handle dataset = create(name, type, {words.size()}, labels);
  check(H5DSset_scale(dataset, name));
  std::vector<const char*> texts(words.size());
  std::ranges::transform(words, texts.begin(), &std::string::c_str);
  hdf5::write(dataset, {0, std::ssize(words)}, type, texts.data());
}

// netCDF knows such a dimension by these very words, and gives it no data.
void NetcdfDraft::bare_dimension(const char* name, std::int64_t size) {
  const auto extent = static_cast<hsize_t>(size);
  const Handle dataset(H5Dcreate2(file_, name, H5T_IEEE_F32BE,
                                  Handle(H5Screate_simple(1, &extent, nullptr)), H5P_DEFAULT,
                                  creation_properties(H5P_DATASET_CREATE), H5P_DEFAULT));
  check(H5DSset_scale(
      dataset,
      fmt::format("This is a netCDF dimension but not a netCDF variable.{:10}", size).c_str()));
}

void NetcdfDraft::variable(const char* name, hid_t type, const std::vector<std::string>& dimensions,
                           const Labels& labels, const Values& value, bool masked) {
  unwritten(name, type, dimensions, labels, masked);
  write(Handle(H5Dopen2(file_, name, H5P_DEFAULT)), value);
}

void NetcdfDraft::unwritten(const char* name, hid_t type,
                            const std::vector<std::string>& dimensions, const Labels& labels,
                            bool masked) {
  std::vector<Handle> scales;
  std::vector<hsize_t> shape;
  for (const std::string& dimension : dimensions) {
    scales.emplace_back(H5Dopen2(file_, dimension.c_str(), H5P_DEFAULT));
    shape.push_back(hdf5::shape_of(scales.back())[0]);
  }
  const Handle dataset = create(name, type, shape, labels);
  for (unsigned axis = 0; axis < scales.size(); ++axis)
    check(H5DSattach_scale(dataset, scales[axis], axis));
  if (masked) hdf5::set_real(dataset, "_FillValue", std::numeric_limits<double>::quiet_NaN(), type);
}

Handle NetcdfDraft::container(const char* name, const Labels& labels) {
  const std::int64_t zero = 0;
  return create(name, H5T_STD_I32LE, {}, labels, &zero);
}

Handle NetcdfDraft::create(const char* name, hid_t type, const std::vector<hsize_t>& shape,
                           const Labels& labels, const std::int64_t* fill) {
  const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  const std::int64_t size =
      H5Sget_simple_extent_npoints(space) * static_cast<std::int64_t>(H5Tget_size(type));
  // Data shifts the file's other parts by some bytes, which matters only if there is little of it.
  const bool only_counted = dry_run() && size > 1 << 16;
  const Handle creation = creation_properties(H5P_DATASET_CREATE);
  check(H5Pset_alloc_time(creation, only_counted ? H5D_ALLOC_TIME_LATE : H5D_ALLOC_TIME_EARLY));
  // HDF5 insists on filling strings.
  const bool filled = fill != nullptr || H5Tget_class(type) == H5T_STRING;
  check(H5Pset_fill_time(creation, filled ? H5D_FILL_TIME_ALLOC : H5D_FILL_TIME_NEVER));
  if (fill != nullptr) check(H5Pset_fill_value(creation, H5T_NATIVE_INT64, fill));
  Handle dataset(H5Dcreate2(file_, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT));
  if (only_counted) {
    const std::int64_t padding = (alignment_ - bytes() % alignment_) % alignment_;
    counted_bytes_ += padding + size;
  }
  for (const auto& [label, text] : labels) hdf5::set_label(dataset, label, text);
  return dataset;
}

void NetcdfDraft::write(hid_t dataset, const Values& value) const {
  const std::int64_t size = H5Sget_simple_extent_npoints(Handle(H5Dget_space(dataset)));
  std::vector<double> values;
  for (Range piece; !dry_run() && piece.end < size;) {
    piece = {piece.end, std::min(size, piece.end + (1 << 18))};
    values.clear();
    for (std::int64_t i = piece.begin; i < piece.end; ++i) values.push_back(value(i));
    hdf5::write(dataset, piece, H5T_NATIVE_DOUBLE, values.data());
  }
}

}  // namespace ringwalk
