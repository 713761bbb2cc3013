#include "python/readers.hpp"

#include <fmt/format.h>
#include <pybind11/stl.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "python/values.hpp"
#include "ringwalk/input/mesh/names.hpp"
#include "ringwalk/input/mesh/packing.hpp"
#include "ringwalk/input/table/heading.hpp"
#include "ringwalk/input/table/rows.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::python {
namespace {

namespace py = pybind11;

// The descriptor of a file that exists only in memory. Python's own os.memfd_create is missing from
// builds for old systems, such as conda's.
int memory_file() {
  const int descriptor = memfd_create("ringwalk", MFD_CLOEXEC);
  if (descriptor >= 0) return descriptor;
  PyErr_SetFromErrno(PyExc_OSError);
  throw py::error_already_set();
}

// One spectrum at any degrees, as a value for each whole l from 0, and the notices on its gaps. The
// band is not known yet, so what is not finite comes back as NaN, for the config's reader to judge.
std::pair<std::vector<double>, std::vector<std::string>> at_whole_degrees(
    const std::string& name, const std::vector<double>& degrees,
    const std::vector<double>& values) {
  constexpr std::size_t of_degrees = 0, of_values = 1, of_faults = 2;
  constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
  table::Sheet sheet{table::Sheet::Format::array, name, {"l", "", ""}};
  sheet.rows = {degrees.size(), values.size(), values.size()};
  sheet.place = [&](std::size_t row) { return fmt::format("{}, index {}", name, row); };
  sheet.cell = [&](std::size_t row, std::size_t column) {
    if (column == of_degrees) return degrees[row];
    if (column == of_faults) return std::isfinite(values[row]) ? 0.0 : 1.0;
    return std::isfinite(values[row]) ? values[row] : 0.0;
  };
  TableRequest request{};
  request.lmax = limits::lmax;
  const table::Rows rows(sheet, of_degrees, of_values, request);

  std::vector<double> spectrum = rows.values(of_values, Quantity::amplitude);
  const std::vector<double> faults = rows.values(of_faults, Quantity::amplitude);
  for (std::size_t l = 0; l < spectrum.size(); ++l) {
    if (faults[l] > 0) spectrum[l] = unknown;
  }
  std::vector<std::string> notices = rows.remarks("", Quantity::amplitude, spectrum).notices;
  // One value beyond the limit makes the config's reader ask for an lmax.
  if (std::ranges::max(degrees) >= limits::lmax + 1) spectrum.push_back(unknown);
  return {std::move(spectrum), std::move(notices)};
}

// Nothing unless the type is one of real numbers.
std::optional<mesh::NumberKind> kind_of_dtype(const py::handle& dtype) {
  const std::string kind = py::str(py::getattr(dtype, "kind", py::str()));
  if (kind == "i") return mesh::NumberKind::signed_integer;
  if (kind == "u") return mesh::NumberKind::unsigned_integer;
  return kind == "f" ? std::optional(mesh::NumberKind::floating) : std::nullopt;
}

std::optional<double> degrees_in(std::optional<AngleUnit> unit) {
  return unit ? std::optional(degrees_per(*unit)) : std::nullopt;
}

// What a mesh file's variable with these labels would be read as.
py::dict angle_labels(const std::string& name, const std::string& units) {
  using namespace py::literals;
  mesh::Variable variable{name, {{"cell", 1}}};
  const std::optional<AngleUnit> by_name = mesh::stated_unit(variable);
  variable.texts["units"] = units;
  return py::dict("by_units"_a = degrees_in(mesh::unit_in(units)),
                  "by_name"_a = degrees_in(by_name), "reversed"_a = mesh::is_reversed(variable),
                  "right_ascension"_a = mesh::is_right_ascension(variable));
}

// Turns a file's own numbers into what they stand for, and marks those that are missing.
void unpack(const py::dict& attributes, const py::object& dtype, const py::buffer& values,
            const py::buffer& masked) {
  const mesh::Packing packing(variable_of(dtype, attributes));
  const std::array arrays{values.request(true), masked.request(true)};
  const std::span numbers = span_of<double>(arrays[0]);
  const std::span missing = span_of<bool>(arrays[1]);
  for (std::size_t i = 0; i < std::min(numbers.size(), missing.size()); ++i) {
    missing[i] = packing.is_fill(numbers[i]) || !packing.is_valid(numbers[i]);
    numbers[i] = packing.unpacked(numbers[i]);
  }
}

}  // namespace

py::object as_doubles(const py::handle& numbers) {
  return py::module_::import("numpy").attr("ascontiguousarray")(numbers, "float64").attr("ravel")();
}

mesh::Variable variable_of(const py::handle& dtype, const py::dict& attributes) {
  mesh::Variable variable{};
  if (const auto kind = kind_of_dtype(dtype)) {
    variable.kind = *kind;
    variable.item_bytes = dtype.attr("itemsize").cast<std::size_t>();
  }
  const py::object as_array = py::module_::import("numpy").attr("asarray");
  for (const auto [name, value] : attributes) {
    const std::string key = py::str(name);
    if (py::isinstance<py::str>(value)) {
      variable.texts[key] = py::str(value);
    } else if (const auto kind = kind_of_dtype(as_array(value).attr("dtype"))) {
      if (kind == mesh::NumberKind::floating) variable.floating_attributes.insert(key);
      for (const py::handle number : as_doubles(value))
        variable.numbers[key].push_back(number.cast<double>());
    }
  }
  return variable;
}

void bind_readers(py::module_& module) {
  module.def("memory_file", &memory_file);
  module.def("at_whole_degrees", &at_whole_degrees);
  module.def("names_degrees", [](const std::string& name) { return table::names_degrees(name); });
  module.def("angle_labels", &angle_labels);
  module.def("unpack", &unpack);
}

}  // namespace ringwalk::python
