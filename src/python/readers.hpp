// The engine's readers, for the tables and angles that a caller holds in memory.
#pragma once

#include <pybind11/pybind11.h>

namespace ringwalk::python {

void bind_readers(pybind11::module_& module);

}  // namespace ringwalk::python
