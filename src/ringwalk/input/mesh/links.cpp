#include "ringwalk/input/mesh/links.hpp"

#include <filesystem>

#include "ringwalk/input/table/cells.hpp"

namespace ringwalk::mesh {

Links::Links(std::span<const Variable> variables) {
  for (const Variable& variable : variables) by_path_["/" + variable.name] = &variable;
  for (const Variable& owner : variables) {
    for (const char* attribute :
         {"bounds", "coordinates", "face_coordinates", "edge_coordinates", "node_coordinates"}) {
      for (const Variable* target : targets(owner, attribute)) listed_.emplace(attribute, target);
    }
  }
}

// By CF's section 2.7, a name is a path, which is sought from the owner's group up to the root.
std::vector<const Variable*> Links::targets(const Variable& owner,
                                            const std::string& attribute) const {
  std::vector<const Variable*> found;
  const std::string list = owner.text(attribute);
  for (const std::string_view word : table::split(list, ' ')) {
    // The long form of a grid_mapping is "crs: x y".
    const std::string_view name = table::trimmed(word, ":,");
    for (std::filesystem::path group = "/" + owner.name; group.has_relative_path();) {
      group = group.parent_path();
      const auto target = by_path_.find((group / name).lexically_normal());
      if (target == by_path_.end()) continue;
      found.push_back(target->second);
      break;
    }
  }
  return found;
}

}  // namespace ringwalk::mesh
