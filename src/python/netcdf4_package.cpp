// Mesh files in netCDF, through the optional netCDF4 package, so that a wheel need not hold netCDF.
#include <pybind11/pybind11.h>

#include <algorithm>

#include "python/readers.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/input/mesh/dataset.hpp"

namespace py = pybind11;

namespace ringwalk::mesh {
namespace {

// Closes the file even if listing it fails. Left to the garbage collector, it would be closed in
// any thread, while another is inside netCDF.
struct OpenDataset {
  OpenDataset() = default;
  OpenDataset(const OpenDataset&) = delete;
  ~OpenDataset() {
    if (!object) return;
    const PyGILState_STATE state = PyGILState_Ensure();
    Py_XDECREF(PyObject_CallMethod(object.ptr(), "close", nullptr));
    PyErr_Clear();
    object.release().dec_ref();
    PyGILState_Release(state);
  }
  py::object object;
};

// The engine calls it without the GIL, so a thread that waits for its turn blocks no other.
class PackageFile final : public NetcdfDataset {
 public:
  PackageFile(const std::string& file, std::string name) : name_(std::move(name)) {
    in_python([&] {
      const py::module_ os = py::module_::import("os");
      const py::object open = py::module_::import("netCDF4").attr("Dataset");
      const py::object extension = py::module_::import("netCDF4._netCDF4").attr("__file__");
      silence_hdf5(os.attr("fsencode")(extension).cast<std::string>().c_str());
      file_.object = open(os.attr("fsdecode")(py::bytes(file)));
      file_.object.attr("set_auto_maskandscale")(false);
      list_group(file_.object, "");
    });
  }

  void read(std::size_t variable, const Slab& slab, std::span<double> values) const override {
    in_python([&] {
      py::tuple box(slab.start.size());
      for (std::size_t i = 0; i < slab.start.size(); ++i) {
        const auto start = static_cast<py::ssize_t>(slab.start[i]);
        box[i] = py::slice(start, start + static_cast<py::ssize_t>(slab.count[i]), 1);
      }
      const py::buffer array =
          python::as_doubles(file_.object[py::str(variables_[variable].name)][box]);
      const py::buffer_info read = array.request();
      if (read.size != std::ssize(values)) throw InputError(name_ + ": changed while it was read");
      std::copy_n(static_cast<const double*>(read.ptr), values.size(), values.begin());
    });
  }

 private:
  template <class Work>
  void in_python(const Work& work) const {
    const py::gil_scoped_acquire gil;
    try {
      work();
    } catch (const py::error_already_set& error) {
      if (error.matches(PyExc_ImportError)) {
        throw InputError(name_ +
                         ": is netCDF, which needs the netCDF4 package; pip install netCDF4, or "
                         "pass latitudes and longitudes as arrays");
      }
      if (!error.matches(PyExc_Exception)) throw;
      throw InputError(name_ + ": cannot be read as netCDF (" +
                       std::string(py::str(error.value())) + "); is it whole, and closed?");
    }
  }

  void list_group(const py::handle& group, const std::string& prefix) {
    for (const auto [name, stored] : py::dict(group.attr("variables"))) {
      Variable& variable = variables_.emplace_back(
          python::variable_of(stored.attr("datatype"), stored.attr("__dict__")));
      variable.name = prefix + std::string(py::str(name));
      for (const py::handle dimension : stored.attr("get_dims")()) {
        variable.dimensions.push_back(
            {py::str(dimension.attr("name")), dimension.attr("size").cast<std::int64_t>()});
      }
    }
    for (const auto [name, child] : py::dict(group.attr("groups"))) {
      list_group(child, prefix + std::string(py::str(name)) + "/");
    }
  }

  std::string name_;
  OpenDataset file_;
};

}  // namespace

std::unique_ptr<Dataset> open_netcdf(const std::string& file, const std::string& name) {
  return std::make_unique<PackageFile>(file, name);
}

}  // namespace ringwalk::mesh
