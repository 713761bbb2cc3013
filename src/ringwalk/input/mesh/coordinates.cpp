#include "ringwalk/input/mesh/coordinates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "ringwalk/error.hpp"
#include "ringwalk/input/mesh/names.hpp"
#include "ringwalk/input/mesh/projection.hpp"
#include "ringwalk/input/table/bytes.hpp"

namespace ringwalk::mesh {
namespace {

using Variables = std::span<const Variable>;

constexpr std::size_t most_sets = 100;

bool spans_rectangle(const Variable& lat, const Variable& lon) {
  return lat.dimensions.size() == 1 && lon.dimensions.size() == 1 &&
         lat.dimensions[0].name != lon.dimensions[0].name;
}

bool fit_together(const Variable& lat, const Variable& lon) {
  return lat.dimensions == lon.dimensions || spans_rectangle(lat, lon);
}

bool is_esmf(const Variable& variable) {
  return (variable.name == "centerCoords" || variable.name == "nodeCoords") &&
         variable.dimensions.size() == 2 && variable.dimensions[1].size >= 2;
}

std::vector<Coordinates> sets_by_name(Variables variables) {
  std::multimap<std::string, std::size_t> longitudes;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (may_be_coordinate(variables[i]) && stated_axis(variables[i]) != Axis::latitude) {
      longitudes.emplace(plain_name(variables[i].name), i);
    }
  }
  std::vector<Coordinates> sets;
  for (std::size_t i = 0; i < variables.size() && sets.size() < most_sets; ++i) {
    const Variable& lat = variables[i];
    if (!may_be_coordinate(lat) || stated_axis(lat) == Axis::longitude) continue;
    if (is_esmf(lat)) sets.push_back({i, i});
    for (const std::string& name : partner_names(lat)) {
      for (auto [at, end] = longitudes.equal_range(name); at != end; ++at) {
        if (fit_together(lat, variables[at->second])) sets.push_back({i, at->second});
      }
    }
  }
  return sets;
}

// Whatever they are called, a latitude and a longitude go together if they have the same dimensions
// or are two of netCDF's axes. Failing all else, any two 1-D arrays are taken for axes.
void add_sets_by_metadata(Variables variables, std::vector<Coordinates>& sets) {
  std::array<std::vector<std::size_t>, 2> left;  // by Axis
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const auto axis = stated_axis(variables[i]);
    const auto has_it = [i](Coordinates set) { return set.has(i); };
    if (!axis || !may_be_coordinate(variables[i]) || std::ranges::any_of(sets, has_it)) continue;
    auto& list = left[static_cast<std::size_t>(*axis)];
    if (list.size() < most_sets) list.push_back(i);
  }
  for (const bool last_resort : {false, true}) {
    for (const std::size_t i : left[0]) {
      for (const std::size_t j : left[1]) {
        const Variable& lat = variables[i];
        const Variable& lon = variables[j];
        const bool rectangle =
            spans_rectangle(lat, lon) && (last_resort || (is_axis(lat) && is_axis(lon)));
        if ((rectangle || lat.dimensions == lon.dimensions) && sets.size() < 2 * most_sets)
          sets.push_back({i, j});
      }
    }
    if (!sets.empty()) return;
  }
}

std::optional<std::size_t> find_variable(Variables variables, const std::string& name) {
  auto found = std::ranges::find(variables, name, &Variable::name);
  const auto alike = [&](const Variable& v) { return plain_name(v.name) == plain_name(name); };
  if (found == variables.end() && std::ranges::count_if(variables, alike) == 1) {
    found = std::ranges::find_if(variables, alike);
  }
  if (found == variables.end() || found->item_bytes == 0) return std::nullopt;
  return found - variables.begin();
}

std::string shape_title(const Variable& variable) {
  return fmt::format("'{:.60}' ({})", variable.name, shape_text(variable.dimensions));
}

void check_named(Variables variables, Axis axis, const MeshRequest& request) {
  const std::string& path = request.path;
  const auto& name = axis == Axis::latitude ? request.lat_name : request.lon_name;
  if (!name) return;
  const char* key = axis == Axis::latitude ? "lat_name" : "lon_name";
  const auto found = find_variable(variables, *name);
  if (!found) {
    throw InputError(fmt::format("{}: has no numbers called '{:.60}', which {} asks for; it has {}",
                                 path, *name, key,
                                 list_candidates(variables, coordinate_sets(variables, {}))));
  }
  const bool length = table::among(variables[*found].text("units"),
                                   {"m", "km", "meter", "meters", "metre", "metres"});
  if (is_projected(variables[*found]) || (length && !request.units))
    refuse_projection(variables[*found], path);
  if (stated_axis(variables[*found]).value_or(axis) == axis) return;
  throw InputError(fmt::format("{}: {} is '{:.60}', which the file calls a {}; swap the names",
                               path, key, *name,
                               axis == Axis::latitude ? "longitude" : "latitude"));
}

}  // namespace

std::vector<Coordinates> coordinate_sets(Variables variables, const MeshRequest& request) {
  const auto lat = request.lat_name ? find_variable(variables, *request.lat_name) : std::nullopt;
  const auto lon = request.lon_name ? find_variable(variables, *request.lon_name) : std::nullopt;
  if (lat && lon && lat != lon && fit_together(variables[*lat], variables[*lon])) {
    return {{*lat, *lon}};
  }
  std::vector<Coordinates> sets = sets_by_name(variables);
  add_sets_by_metadata(variables, sets);
  std::erase_if(sets, [&](Coordinates set) {
    return (request.lat_name && lat != set.lat) || (request.lon_name && lon != set.lon);
  });
  return sets;
}

std::vector<Dimension> point_dimensions(Variables variables, Coordinates set) {
  const Variable& lat = variables[set.lat];
  std::vector<Dimension> dimensions = lat.dimensions;
  if (set.lat == set.lon) return {dimensions[0]};
  if (repeats_in_time(lat)) dimensions.erase(dimensions.begin());
  if (spans_rectangle(lat, variables[set.lon]))
    dimensions.push_back(variables[set.lon].dimensions[0]);
  return dimensions;
}

std::string list_candidates(Variables variables, std::span<const Coordinates> sets) {
  std::string list;
  for (const auto [lat, lon] : sets)
    list += fmt::format(", {} with '{:.60}'", shape_title(variables[lat]), variables[lon].name);
  for (const Variable& variable : variables) {
    if (sets.empty() && variable.item_bytes > 0) list += ", " + shape_title(variable);
  }
  return list.empty() ? "no numbers" : fmt::format("{:.800}", list.substr(2));
}

void check_names(Variables variables, const MeshRequest& request) {
  for (const Axis axis : {Axis::latitude, Axis::longitude}) check_named(variables, axis, request);
}

}  // namespace ringwalk::mesh
