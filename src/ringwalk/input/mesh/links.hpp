// The attributes by which CF and UGRID tie one variable of a file to others.
#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "ringwalk/input/mesh/dataset.hpp"

namespace ringwalk::mesh {

class Links {
 public:
  explicit Links(std::span<const Variable> variables);

  /// The variables that this attribute of `owner` names, as far as the file has them.
  [[nodiscard]] std::vector<const Variable*> targets(const Variable& owner,
                                                     const std::string& attribute) const;
  /// Whether any variable names `target` in this attribute: `bounds`, `coordinates`, or one of
  /// UGRID's `face_coordinates`, `edge_coordinates` and `node_coordinates`.
  [[nodiscard]] bool lists(const std::string& attribute, const Variable& target) const {
    return listed_.contains({attribute, &target});
  }

 private:
  std::map<std::string, const Variable*> by_path_;
  std::set<std::pair<std::string, const Variable*>> listed_;
};

}  // namespace ringwalk::mesh
