#include "ringwalk/input/mesh/coordinates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "ringwalk/error.hpp"
#include "ringwalk/input/mesh/names.hpp"
#include "ringwalk/input/table/cells.hpp"

namespace ringwalk::mesh {
namespace {

using Variables = std::span<const Variable>;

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
  constexpr std::size_t enough = 100;
  std::vector<Coordinates> sets;
  for (std::size_t i = 0; i < variables.size() && sets.size() < enough; ++i) {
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

// Whatever they are called, a latitude and a longitude with the same dimensions go together; and
// failing those, two axes.
void add_sets_by_metadata(Variables variables, std::vector<Coordinates>& sets) {
  constexpr std::size_t enough = 100;
  std::array<std::vector<std::size_t>, 2> left;  // by Axis
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const auto axis = stated_axis(variables[i]);
    const auto has_it = [i](Coordinates set) { return set.lat == i || set.lon == i; };
    if (!axis || !may_be_coordinate(variables[i]) || std::ranges::any_of(sets, has_it)) continue;
    auto& list = left[static_cast<std::size_t>(*axis)];
    if (list.size() < enough) list.push_back(i);
  }
  for (const bool rectangles : {false, true}) {
    for (const std::size_t lat : left[0]) {
      for (const std::size_t lon : left[1]) {
        if (rectangles ? spans_rectangle(variables[lat], variables[lon])
                       : variables[lat].dimensions == variables[lon].dimensions) {
          sets.push_back({lat, lon});
        }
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

// Whether an attribute of some variable lists this one.
bool is_listed(Variables variables, const std::string& attribute, const Variable& variable) {
  return std::ranges::any_of(variables, [&](const Variable& other) {
    const std::string list = other.text(attribute);
    return std::ranges::count(table::split(list, ' '), variable.name) > 0;
  });
}

// The 1-D "coordinates" of a curved mesh are nominal, or only number its rows.
bool only_indexes(Variables variables, Coordinates set, std::span<const Coordinates> sets) {
  const Variable& axis = variables[set.lat];
  return spans_rectangle(axis, variables[set.lon]) &&
         std::ranges::any_of(sets, [&](Coordinates other) {
           return variables[other.lat].dimensions.size() >= 2 &&
                  variables[other.lat].dimensions == variables[other.lon].dimensions &&
                  (centrality(variables[other.lat]) >= 0 ||
                   std::ranges::count(variables[other.lat].dimensions, axis.dimensions[0]) > 0);
         });
}

// The highest wins, and the first entries count most.
std::array<int, 6> merit(Variables variables, Coordinates set, std::span<const Coordinates> sets) {
  const Variable& lat = variables[set.lat];
  return {!is_listed(variables, "bounds", lat),
          !lat.dimensions.empty(),
          !only_indexes(variables, set, sets),
          is_listed(variables, "face_coordinates", lat),
          centrality(lat),
          is_listed(variables, "coordinates", lat)};
}

std::string shape_title(const Variable& variable) {
  return fmt::format("'{:.60}' ({})", variable.name, shape_text(variable.dimensions));
}

std::string list_sets(Variables variables, std::span<const Coordinates> sets) {
  std::string list;
  for (const Coordinates set : sets) {
    list += fmt::format("{}{} with '{:.60}'", list.empty() ? "" : ", ",
                        shape_title(variables[set.lat]), variables[set.lon].name);
  }
  return fmt::format("{:.800}", list);
}

// The sets that the file has, or else all that could make one.
std::string list_candidates(Variables variables) {
  const std::vector<Coordinates> sets = coordinate_sets(variables, {});
  if (!sets.empty()) return "it has " + list_sets(variables, sets);
  std::string list;
  for (const Variable& variable : variables) {
    if (variable.item_bytes > 0) list += ", " + shape_title(variable);
  }
  return list.empty() ? "it holds no numbers" : fmt::format("it has {:.800}", list.substr(2));
}

void check_named(Variables variables, const std::optional<std::string>& name, Axis axis,
                 const std::string& path) {
  if (!name) return;
  const char* key = axis == Axis::latitude ? "lat_name" : "lon_name";
  const auto found = find_variable(variables, *name);
  if (!found) {
    throw InputError(fmt::format("{}: has no numbers called '{:.60}', which {} asks for; {}", path,
                                 *name, key, list_candidates(variables)));
  }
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

Coordinates choose_coordinates(Variables variables, const MeshRequest& request) {
  const std::string& path = request.path;
  check_named(variables, request.lat_name, Axis::latitude, path);
  check_named(variables, request.lon_name, Axis::longitude, path);
  const std::vector<Coordinates> sets = coordinate_sets(variables, request);
  if (sets.empty()) {
    throw InputError(fmt::format(
        "{}: {}; {}", path,
        request.lat_name && request.lon_name
            ? "lat_name and lon_name must be two arrays on the same dimensions, or two 1-D axes"
            : "nothing tells a latitude and its longitude; set lat_name and lon_name",
        list_candidates(variables)));
  }
  std::vector<Coordinates> best;
  std::array<int, 6> highest{};
  for (const Coordinates set : sets) {
    const auto own = merit(variables, set, sets);
    if (own > highest) best.clear();
    if (best.empty() || own == highest) {
      best.push_back(set);
      highest = own;
    }
  }
  if (best.size() == 1) return best[0];
  throw InputError(
      fmt::format("{}: has several sets of points; set lat_name and lon_name to one of {}", path,
                  list_sets(variables, sets)));
}

}  // namespace ringwalk::mesh
