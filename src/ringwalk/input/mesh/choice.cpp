#include "ringwalk/input/mesh/choice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "ringwalk/error.hpp"
#include "ringwalk/input/mesh/names.hpp"
#include "ringwalk/input/table/bytes.hpp"

namespace ringwalk::mesh {
namespace {

// A set of points, and what the file states of it.
struct Candidate {
  Coordinates set;
  const Variable* lat;
  std::vector<Dimension> dimensions;
  bool rectangle;
  bool has_data;  // Some data have all of its dimensions.
  bool linked;    // Data name it as their coordinates, or have it as their axes.
  Placement placement;
};

// The arrays that are neither coordinates nor their bounds.
std::vector<const Variable*> data_among(std::span<const Variable> variables, const Links& links) {
  const std::vector<Coordinates> sets = coordinate_sets(variables, {});
  std::vector<const Variable*> data;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const Variable& variable = variables[i];
    const auto has_it = [i](Coordinates set) { return set.has(i); };
    if (variable.item_bytes > 0 && !is_axis(variable) && !links.lists("bounds", variable) &&
        !links.lists("coordinates", variable) && std::ranges::none_of(sets, has_it)) {
      data.push_back(&variable);
    }
  }
  return data;
}

Candidate candidate_of(Coordinates set, std::span<const Variable> variables,
                       std::span<const Variable* const> data, const Links& links) {
  const Variable& lat = variables[set.lat];
  const Variable& lon = variables[set.lon];
  const std::vector<Dimension> dimensions = point_dimensions(variables, set);
  const bool has_data =
      std::ranges::any_of(data, [&](const Variable* array) { return array->spans(dimensions); });
  const auto is_linked = [&](const Variable& variable) {
    return links.lists("coordinates", variable) || (has_data && is_axis(variable));
  };
  return {set,
          &lat,
          dimensions,
          lat.dimensions != lon.dimensions,
          has_data,
          is_linked(lat) && is_linked(lon),
          placement_of(lat, dimensions, variables, links)};
}

// The highest wins, and the first entries count most.
auto merit(const Candidate& own, std::span<const Candidate> all, const Links& links) {
  bool nominal = false;  // as the 1-D axes of a curved mesh are, or only number its rows
  bool partial = false;  // as a satellite's track is, beside the pixels of its swath
  for (const Candidate& other : all) {
    if (other.rectangle || !other.lat->spans(own.dimensions)) continue;
    const bool same_shape = other.dimensions.size() == own.dimensions.size();
    const bool centres = centrality(*other.lat) >= 0;
    nominal = nominal || (own.rectangle && (same_shape || (centres && other.has_data)));
    partial = partial || (!same_shape && centres && other.has_data);
  }
  return std::to_array<int>({!own.dimensions.empty(), !own.placement.lacks_pole, !nominal,
                             links.lists("face_coordinates", *own.lat), own.linked, own.has_data,
                             !partial, !own.placement.pole && own.placement.doubt.empty(),
                             centrality(*own.lat), !own.rectangle});
}

// A file on a map projection may hold other positions too, such as that of its satellite.
void check_covers_projection(const Candidate& best, const Variable& data, const std::string& path) {
  const auto& dimensions = best.dimensions;
  const bool on_plane =
      std::find_first_of(data.dimensions.end() - 2, data.dimensions.end(), dimensions.begin(),
                         dimensions.end()) != data.dimensions.end();
  const bool several = std::ranges::any_of(dimensions, [](auto& one) { return one.size > 1; });
  if (!on_plane && !(best.linked && several && centrality(*best.lat) >= 0))
    refuse_projection(data, path);
}

bool mentions(const Variable& variable, const std::string& attribute, table::Words parts) {
  return table::has_part(table::lower_case(variable.text(attribute)), parts);
}

// Why the points may not be the centres of the file's cells; empty if nothing suggests that.
std::string doubt_of_centres(const Candidate& best, std::span<const Variable* const> data,
                             const Links& links) {
  const Variable& lat = *best.lat;
  if (links.lists("face_coordinates", lat)) return "";
  if (links.lists("node_coordinates", lat)) return "holds the mesh's nodes, not its cell centres";
  const auto is_odd = [](const Dimension& dimension) { return dimension.size % 2 == 1; };
  if (lat.dimensions.size() == 2 && std::ranges::all_of(lat.dimensions, is_odd) &&
      (lat.dimensions[0].name == "nyp" || lat.text("standard_name") == "geographic_latitude")) {
    return "seems to be a supergrid, whose cell centres are every second point, [1::2, 1::2]";
  }
  if (links.lists("edge_coordinates", lat) || centrality(lat) == -1) {
    return "seems to hold nodes, corners, edges or a satellite's position, not cell centres";
  }
  const auto misses_latitude = [&](const Variable* array) {
    const auto is_latitude = [](const Variable* one) {
      return stated_axis(*one) == Axis::latitude;
    };
    return array->spans(best.dimensions) && mentions(*array, "coordinates", {"lat"}) &&
           std::ranges::none_of(links.targets(*array, "coordinates"), is_latitude);
  };
  if (mentions(lat, "long_name", {"nominal", "fake"}) ||
      (best.rectangle && !links.lists("coordinates", lat) &&
       std::ranges::any_of(data, misses_latitude))) {
    return "seems to be only nominal, with the true points of a curved mesh in another file";
  }
  if (best.linked || (best.has_data && !best.dimensions.empty())) return "";
  const auto field =
      std::ranges::find_if(data, [](auto* one) { return one->dimensions.size() >= 2; });
  if (field == data.end()) return "";
  return fmt::format("is not where the file's data lie, such as '{:.60}' ({})", (*field)->name,
                     shape_text((*field)->dimensions));
}

}  // namespace

Choice choose_coordinates(std::span<const Variable> variables, const MeshRequest& request) {
  const std::string& path = request.path;
  check_names(variables, request);
  const bool named = request.lat_name || request.lon_name;
  const Links links(variables);
  const Variable* projected = named ? nullptr : projected_data(variables, links);

  std::vector<Coordinates> sets = coordinate_sets(variables, request);
  if (!named)
    std::erase_if(sets, [&](Coordinates set) { return links.lists("bounds", variables[set.lat]); });
  if (sets.empty()) {
    if (projected != nullptr) refuse_projection(*projected, path);
    throw InputError(fmt::format(
        "{}: {}; it has {}", path,
        request.lat_name && request.lon_name
            ? "lat_name and lon_name must be two arrays on the same dimensions, or two 1-D axes"
            : "nothing tells a latitude and its longitude; set lat_name and lon_name",
        list_candidates(variables, named ? coordinate_sets(variables, {}) : sets)));
  }

  const std::vector<const Variable*> data = data_among(variables, links);
  std::vector<Candidate> candidates;
  candidates.reserve(sets.size());
  for (const Coordinates set : sets)
    candidates.push_back(candidate_of(set, variables, data, links));
  const auto merit_of = [&](const Candidate& one) { return merit(one, candidates, links); };
  const Candidate& best = *std::ranges::max_element(candidates, {}, merit_of);
  if (projected != nullptr) check_covers_projection(best, *projected, path);
  if (best.placement.lacks_pole && !named) {
    throw InputError(fmt::format(
        "{}: '{:.60}' is the latitude of a rotated grid, and no grid_mapping gives its "
        "grid_north_pole_latitude and grid_north_pole_longitude; add one, or give a file that has "
        "the true latitudes and longitudes",
        path, best.lat->name));
  }
  if (std::ranges::count(candidates, merit_of(best), merit_of) > 1) {
    throw InputError(
        fmt::format("{}: has several sets of points; set lat_name and lon_name to one of {}", path,
                    list_candidates(variables, sets)));
  }

  Choice choice{best.set, best.placement.pole, {}};
  const std::string subject = fmt::format("{}: '{:.60}' ", path, best.lat->name);
  if (!best.placement.doubt.empty()) choice.notices.push_back(subject + best.placement.doubt);
  if (const std::string doubt = named ? "" : doubt_of_centres(best, data, links); !doubt.empty()) {
    choice.notices.push_back(
        subject + doubt +
        "; set lat_name and lon_name to confirm these points, or to choose others");
  }
  return choice;
}

}  // namespace ringwalk::mesh
