// A YAML document as a plain tree in which every node knows where it was written.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ringwalk {
struct Mesh;
}

namespace ringwalk::config {

struct Node {
  enum class Kind { null, scalar, list, map };

  Kind kind = Kind::null;
  std::string place;  ///< "run.yaml:3", the --set option that made it, or empty if it has no text
  std::string key;    ///< its name, in a map
  std::string text;   ///< of a scalar
  std::vector<Node> children;
  /// A list under the key `values` may hold its items here in place of `children`, since a table
  /// has too many for a node each.
  std::vector<double> numbers{};
  /// The points of a `grid`, once they are read, or if they come from elsewhere than its keys.
  std::shared_ptr<const Mesh> mesh{};

  /// The child with this key, or null.
  [[nodiscard]] const Node* find(std::string_view name) const;
  Node* find(std::string_view name);
  /// Takes out the children with these keys.
  void remove(std::initializer_list<std::string_view> names);

  /// Throws InputError with this node's place, if it has one.
  [[noreturn]] void refuse(const std::string& reason) const;
};

/// Parses decoded text, with aliases and merge keys expanded. Messages start with `name` and, if
/// `numbered`, the line.
Node parse_yaml(const std::string& text, const std::string& name, bool numbered = true);

/// Carries out "key.path=value". A number in the path picks an item of a list, from 0.
void assign(Node& root, const std::string& assignment);

/// The node at a dotted path, or the deepest one on the way that exists. A number in the path
/// picks an item of a list.
const Node& nearest(const Node& root, std::string_view path);

std::string emit_yaml(const Node& root);

/// The dotted path of the first value in which two trees differ.
std::optional<std::string> first_difference(const Node& a, const Node& b);

}  // namespace ringwalk::config
