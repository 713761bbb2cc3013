// netCDF of any kind, through the netCDF library. This is no part of the engine, so that the Python
// module can do without that library.
#include <dlfcn.h>
#include <fmt/format.h>
#include <netcdf.h>

#include <array>

#include "ringwalk/error.hpp"
#include "ringwalk/input/mesh/dataset.hpp"

namespace ringwalk::mesh {
namespace {

using NetcdfName = std::array<char, NC_MAX_NAME + 1>;

bool is_real_type(nc_type type) { return type >= NC_BYTE && type <= NC_UINT64 && type != NC_CHAR; }

NumberKind kind_of_type(nc_type type) {
  if (type == NC_FLOAT || type == NC_DOUBLE) return NumberKind::floating;
  const bool is_signed = type == NC_BYTE || type == NC_SHORT || type == NC_INT || type == NC_INT64;
  return is_signed ? NumberKind::signed_integer : NumberKind::unsigned_integer;
}

struct OpenFile {
  OpenFile() = default;
  OpenFile(const OpenFile&) = delete;
  ~OpenFile() {
    if (id >= 0) nc_close(id);
  }
  int id = -1;
};

class NetcdfFile final : public NetcdfDataset {
 public:
  NetcdfFile(const std::string& file, std::string name) : name_(std::move(name)) {
    if (Dl_info library; dladdr(nc_inq_libvers(), &library) != 0) silence_hdf5(library.dli_fname);
    int id = 0;
    check(nc_open(file.c_str(), NC_NOWRITE, &id));
    file_.id = id;
    list_group(id, "");
  }

  void read(std::size_t variable, const Slab& slab, std::span<double> values) const override {
    const auto [group, id] = places_[variable];
    check(nc_get_vara_double(group, id, slab.start.data(), slab.count.data(), values.data()));
  }

 private:
  void check(int status) const {
    if (status == NC_NOERR) return;
    throw InputError(fmt::format("{}: cannot be read as netCDF ({}); is it whole, and closed?",
                                 name_, nc_strerror(status)));
  }

  void list_group(int group, const std::string& prefix) {
    int count = 0;
    check(nc_inq_nvars(group, &count));
    for (int id = 0; id < count; ++id) {
      variables_.push_back(describe(group, id, prefix));
      places_.emplace_back(group, id);
    }
    check(nc_inq_grps(group, &count, nullptr));
    std::vector<int> children(count);
    check(nc_inq_grps(group, nullptr, children.data()));
    for (const int child : children) {
      NetcdfName name{};
      check(nc_inq_grpname(child, name.data()));
      list_group(child, prefix + name.data() + "/");
    }
  }

  [[nodiscard]] Variable describe(int group, int id, const std::string& prefix) const {
    NetcdfName name{};
    nc_type type = NC_NAT;
    int rank = 0;
    int attributes = 0;
    check(nc_inq_var(group, id, name.data(), &type, &rank, nullptr, &attributes));
    Variable variable{prefix + name.data()};
    if (is_real_type(type)) check(nc_inq_type(group, type, nullptr, &variable.item_bytes));
    variable.kind = kind_of_type(type);
    std::vector<int> dimensions(rank);
    check(nc_inq_vardimid(group, id, dimensions.data()));
    for (const int dimension : dimensions) {
      std::size_t size = 0;
      check(nc_inq_dim(group, dimension, name.data(), &size));
      variable.dimensions.push_back({name.data(), static_cast<std::int64_t>(size)});
    }
    for (int attribute = 0; attribute < attributes; ++attribute) {
      check(nc_inq_attname(group, id, attribute, name.data()));
      add_attribute(group, id, name.data(), variable);
    }
    return variable;
  }

  void add_attribute(int group, int id, const char* key, Variable& variable) const {
    nc_type type = NC_NAT;
    std::size_t length = 0;
    check(nc_inq_att(group, id, key, &type, &length));
    if (is_real_type(type)) {
      std::vector<double>& numbers = variable.numbers[key] = std::vector<double>(length);
      if (length > 0) check(nc_get_att_double(group, id, key, numbers.data()));
      if (kind_of_type(type) == NumberKind::floating) variable.floating_attributes.insert(key);
    } else if (type == NC_CHAR) {
      std::string text(length, '\0');
      check(nc_get_att_text(group, id, key, text.data()));
      variable.texts[key] = text.substr(0, text.find('\0'));
    } else if (type == NC_STRING && length == 1) {
      char* text = nullptr;
      check(nc_get_att_string(group, id, key, &text));
      variable.texts[key] = text == nullptr ? "" : text;
      nc_free_string(1, &text);
    }
  }

  std::string name_;
  OpenFile file_;
  std::vector<std::pair<int, int>> places_;  // the group and the number of each variable
};

}  // namespace

std::unique_ptr<Dataset> open_netcdf(const std::string& file, const std::string& name) {
  return std::make_unique<NetcdfFile>(file, name);
}

}  // namespace ringwalk::mesh
