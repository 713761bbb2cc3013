#include "ringwalk/input/config/tree.hpp"

#include <yaml-cpp/emitter.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "ringwalk/error.hpp"
#include "ringwalk/input/config/number_lists.hpp"

namespace ringwalk::config {
namespace {

// Removes and returns the first name of a dotted path.
std::string_view pop_name(std::string_view& path) {
  const std::string_view name = path.substr(0, path.find('.'));
  path.remove_prefix(std::min(name.size() + 1, path.size()));
  return name;
}

std::optional<std::size_t> item_index(const Node& list, std::string_view name) {
  std::size_t index = 0;
  const auto [end, error] = std::from_chars(name.begin(), name.end(), index);
  if (error != std::errc() || end != name.end() || index >= list.children.size())
    return std::nullopt;
  return index;
}

Node& child_for(Node& parent, std::string_view name, const Node& origin) {
  if (parent.kind == Node::Kind::list) {
    for (const double number : std::exchange(parent.numbers, {}))
      parent.children.push_back({Node::Kind::scalar, parent.place, {}, spell_number(number), {}});
    const auto index = item_index(parent, name);
    if (!index)
      origin.refuse("'" + std::string(name) + "' is no item of the list; count them from 0");
    return parent.children[*index];
  }
  if (parent.kind == Node::Kind::scalar)
    origin.refuse("'" + parent.key + "' is a value, and has no keys");
  parent.kind = Node::Kind::map;
  if (Node* child = parent.find(name)) return *child;
  return parent.children.emplace_back(
      Node{Node::Kind::null, origin.place, std::string(name), {}, {}});
}

// Lists of numbers come out empty, and are noted in `packed`.
void emit(YAML::Emitter& out, const Node& node, std::vector<const Node*>& packed) {
  if (node.kind == Node::Kind::map) {
    out << YAML::BeginMap;
    for (const Node& child : node.children)
      emit(out << YAML::Key << child.key << YAML::Value, child, packed);
    out << YAML::EndMap;
  } else if (node.kind == Node::Kind::list) {
    out << YAML::Flow << YAML::BeginSeq;
    for (const Node& child : node.children) emit(out, child, packed);
    if (!node.numbers.empty()) packed.push_back(&node);
    out << YAML::EndSeq;
  } else {
    out << node.text;
  }
}

}  // namespace

const Node* Node::find(std::string_view name) const {
  const auto child = std::ranges::find(children, name, &Node::key);
  return child == children.end() ? nullptr : &*child;
}

Node* Node::find(std::string_view name) {
  return const_cast<Node*>(std::as_const(*this).find(name));
}

void Node::remove(std::initializer_list<std::string_view> names) {
  std::erase_if(children, [&](const Node& n) { return std::ranges::count(names, n.key) > 0; });
}

void Node::refuse(const std::string& reason) const {
  throw InputError(place.empty() ? reason : place + ": " + reason);
}

void assign(Node& root, const std::string& assignment) {
  const Node origin{Node::Kind::null, "--set " + assignment.substr(0, 80), {}, {}, {}};
  const std::size_t equals = assignment.find('=');
  std::string_view path = std::string_view(assignment).substr(0, equals);
  if (equals == std::string::npos || path.empty() || std::ranges::count(path, '.') > 8) {
    origin.refuse("write it as key.path=value");
  }
  Node* node = &root;
  while (!path.empty()) node = &child_for(*node, pop_name(path), origin);

  Node value = parse_yaml(assignment.substr(equals + 1), origin.place, false);
  value.key = node->key;
  value.place = origin.place;
  *node = std::move(value);
}

const Node& nearest(const Node& root, std::string_view path) {
  if (path.empty()) return root;
  const std::string_view name = pop_name(path);
  const auto index = root.kind == Node::Kind::list ? item_index(root, name) : std::nullopt;
  const Node* child = index ? &root.children[*index] : root.find(name);
  return child == nullptr ? root : nearest(*child, path);
}

std::string emit_yaml(const Node& root) {
  YAML::Emitter out;
  std::vector<const Node*> packed;
  emit(out, root, packed);

  std::string text;
  std::string_view rest = out.c_str();
  for (const Node* list : packed) {
    const std::size_t inside = rest.find(number_list_opening) + number_list_opening.size();
    text.append(rest.substr(0, inside)).append(spell_numbers(list->numbers));
    rest.remove_prefix(inside);
  }
  return text.append(rest) + "\n";
}

std::optional<std::string> first_difference(const Node& a, const Node& b) {
  if (a.kind != b.kind || a.text != b.text || a.numbers != b.numbers) return "";
  if (a.kind == Node::Kind::list) {
    if (a.children.size() != b.children.size()) return "";
    for (std::size_t i = 0; i < a.children.size(); ++i) {
      if (const auto below = first_difference(a.children[i], b.children[i]))
        return below->empty() ? "" : std::to_string(i) + "." + *below;
    }
    return std::nullopt;
  }
  for (const Node& child : a.children) {
    const Node* other = b.find(child.key);
    if (const auto below = other == nullptr ? "" : first_difference(child, *other)) {
      return below->empty() ? child.key : child.key + "." + *below;
    }
  }
  for (const Node& child : b.children) {
    if (a.find(child.key) == nullptr) return child.key;
  }
  return std::nullopt;
}

}  // namespace ringwalk::config
