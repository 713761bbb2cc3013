// The coordinates of a file of maps, by CF's conventions (docs/output.md).
#pragma once

#include <string>
#include <vector>

#include "program/io/netcdf_draft.hpp"
#include "ringwalk/input/config/config.hpp"

namespace ringwalk {

/// What the coordinates give to the field.
struct FieldForm {
  std::vector<std::string> dimensions;
  NetcdfDraft::Labels labels;
  bool masked = false;
  bool follows_cf = true;  ///< which wants the values along an axis to be numbers, and in order
};

/// Adds those of every axis, from time to the pixels.
FieldForm add_coordinates(NetcdfDraft& file, const Config& config);

}  // namespace ringwalk
