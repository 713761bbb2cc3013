// A FITS table of sources or stations, with a variable for each column.
#include <limits>

#include "ringwalk/error.hpp"
#include "ringwalk/input/mesh/coordinates.hpp"
#include "ringwalk/input/table/fits_file.hpp"

namespace ringwalk::mesh {
namespace {

class Catalogue final : public Dataset {
 public:
  // Of the first table that has coordinates.
  Catalogue(std::string bytes, const MeshRequest& request) : file_(std::move(bytes), request.path) {
    for (const auto& part : file_.parts()) {
      if (!part.is_table) continue;
      file_.select(part);
      list_columns();
      if (!coordinate_sets(variables_, request).empty()) return;
    }
    if (variables_.empty()) {
      throw InputError(request.path + ": holds no FITS table; is it the right file?");
    }
  }

  void read(std::size_t variable, const Slab& /*slab*/, std::span<double> values) const override {
    file_.read_column(variable, values);
  }

 private:
  void list_columns() {
    variables_.clear();
    for (const auto& column : file_.columns()) {
      variables_.push_back({column.name,
                            {{"point", static_cast<std::int64_t>(column.size)}},
                            column.size > 0 ? sizeof(double) : 0,
                            {{"units", column.unit}},
                            {{"_FillValue", {std::numeric_limits<double>::quiet_NaN()}}}});
    }
  }

  table::FitsFile file_;
};

}  // namespace

std::unique_ptr<Dataset> open_catalogue(std::string fits_bytes, const MeshRequest& request) {
  return std::make_unique<Catalogue>(std::move(fits_bytes), request);
}

}  // namespace ringwalk::mesh
