// The engine's readers, for the tables and angles that a caller holds in memory.
#pragma once

#include <pybind11/pybind11.h>

#include "ringwalk/input/mesh/dataset.hpp"

namespace ringwalk::python {

/// A flat array of float64, made without NumPy's headers, which take long to compile.
pybind11::object as_doubles(const pybind11::handle& numbers);
/// One of this dtype and with these attributes. It has no name or dimensions yet.
mesh::Variable variable_of(const pybind11::handle& dtype, const pybind11::dict& attributes);

void bind_readers(pybind11::module_& module);

}  // namespace ringwalk::python
