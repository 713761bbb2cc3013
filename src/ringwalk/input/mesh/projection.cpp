#include "ringwalk/input/mesh/projection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "ringwalk/error.hpp"
#include "ringwalk/input/mesh/names.hpp"

namespace ringwalk::mesh {
namespace {

std::optional<RotatedPole> pole_of(const Variable& mapping) {
  const RotatedPole pole{mapping.number("grid_north_pole_latitude", NAN),
                         mapping.number("grid_north_pole_longitude", NAN),
                         mapping.number("north_pole_grid_longitude", 0)};
  const bool valid = mapping.text("grid_mapping_name") == "rotated_latitude_longitude" &&
                     std::abs(pole.latitude) <= 90 &&
                     std::isfinite(pole.longitude + pole.north_longitude);
  return valid ? std::optional(pole) : std::nullopt;
}

// Null if the variable has no grid_mapping, or one of plain latitudes and longitudes.
const Variable* mapping_of(const Variable& variable, const Links& links) {
  for (const Variable* mapping : links.targets(variable, "grid_mapping")) {
    const std::string kind = mapping->text("grid_mapping_name");
    if (!kind.empty() && kind != "latitude_longitude" && kind != "healpix") return mapping;
  }
  return nullptr;
}

}  // namespace

void RotatedPole::unrotate(Mesh& mesh) const {
  const double sine = std::sin(latitude * radians_per_degree);
  const double cosine = std::cos(latitude * radians_per_degree);
  for (std::size_t i = 0; i < mesh.latitudes.size(); ++i) {
    if (mesh.masked(i)) continue;
    const auto [x, y, z] = direction_of(mesh.latitudes[i], mesh.longitudes[i] - north_longitude);
    const double outward = z * cosine - x * sine;  // from the Earth's axis, towards the grid's pole
    const double east = longitude + std::atan2(-y, outward) / radians_per_degree;
    mesh.latitudes[i] =
        std::atan2(x * cosine + z * sine, std::hypot(y, outward)) / radians_per_degree;
    mesh.longitudes[i] = east - 360 * std::floor(east / 360);
  }
}

Placement placement_of(const Variable& latitude, std::span<const Dimension> dimensions,
                       std::span<const Variable> variables, const Links& links) {
  const Variable* mapping = nullptr;
  std::vector<RotatedPole> poles;
  for (const Variable& variable : variables) {
    if (mapping == nullptr && variable.spans(dimensions)) mapping = mapping_of(variable, links);
    if (const auto pole = pole_of(variable)) poles.push_back(*pole);
  }
  const auto pole = mapping == nullptr ? std::nullopt : pole_of(*mapping);

  if (is_rotated(latitude)) {
    if (pole) return {pole};
    // ICON calls the true latitudes of its list of cells grid_latitude.
    const bool list = dimensions.size() == 1;
    if (list && stated_unit(latitude) == AngleUnit::radians) return {};
    if (mapping == nullptr && poles.size() == 1) {
      return {poles[0], false, "is turned by the file's rotated pole, though no data name that"};
    }
    return {{}, !list, "is read as a true latitude, though it may be that of a rotated pole"};
  }
  // A curved mesh has true coordinates beside its grid_mapping, but the mapping's own axes do not.
  if (mapping == nullptr || latitude.dimensions.size() != 1 || dimensions.size() != 2) return {};
  if (pole && !is_geographic(latitude)) {
    return {pole, false, "is taken for a rotated axis, since its data have a rotated pole"};
  }
  // Interpolation to a regular grid often leaves the old attribute behind.
  return {{},
          false,
          fmt::format("is read as a true latitude, though its data have the grid_mapping '{:.60}'",
                      mapping->name)};
}

const Variable* projected_data(std::span<const Variable> variables, const Links& links) {
  std::vector<const Variable*> axes;
  for (const Variable& variable : variables) {
    if (is_projected(variable) && variable.dimensions.size() == 1) axes.push_back(&variable);
  }
  const auto found = std::ranges::find_if(variables, [&](const Variable& data) {
    const auto has_axis = [&](const Variable* axis) { return data.spans(axis->dimensions); };
    return data.dimensions.size() >= 2 &&
           (mapping_of(data, links) != nullptr || std::ranges::any_of(axes, has_axis));
  });
  return found == variables.end() ? nullptr : &*found;
}

void refuse_projection(const Variable& variable, const std::string& path) {
  throw InputError(fmt::format(
      "{}: '{:.60}' lies on a map projection, and needs the latitude and longitude of each point; "
      "add them with 'cdo setgridtype,curvilinear', or compute them with pyproj and pass them as "
      "grid.latitudes and grid.longitudes",
      path, variable.name));
}

}  // namespace ringwalk::mesh
