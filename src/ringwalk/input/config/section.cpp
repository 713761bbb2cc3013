#include "ringwalk/input/config/section.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "ringwalk/input/config/hints.hpp"
#include "ringwalk/input/config/scalars.hpp"

namespace ringwalk::config {
namespace {

std::ptrdiff_t position(const Section::Keys& keys, std::string_view key) {
  return std::ranges::find(keys, key) - keys.begin();
}

bool contains(const Section::Keys& keys, std::string_view key) {
  return position(keys, key) < std::ssize(keys);
}

}  // namespace

Section::Section(Node& node, std::string name, Keys keys)
    : node_(node), name_(std::move(name)), keys_(std::move(keys)) {
  const std::string title = name_.empty() ? "the config" : name_;
  if (node.kind != Node::Kind::map && node.kind != Node::Kind::null) {
    node.refuse(
        fmt::format("{} needs 'key: value' entries, with a space after each colon; its keys are {}",
                    title, fmt::join(keys_, ", ")));
  }
  node.kind = Node::Kind::map;
  for (const Node& child : node.children) {
    if (contains(keys_, child.key)) continue;
    if (child.kind == Node::Kind::null && child.key.find_first_of("0123456789") == 0) {
      child.refuse(fmt::format("',{}' in {} looks like a decimal comma; write a decimal point",
                               child.key, title));
    }
    child.refuse(fmt::format("unknown key '{}' in {}; {}", child.key.substr(0, 64), title,
                             hint_for_key(name_, child.key, keys_)));
  }
  std::erase_if(node.children, [](const Node& child) { return child.kind == Node::Kind::null; });
  std::ranges::sort(node.children, {},
                    [&](const Node& child) { return position(keys_, child.key); });
}

Section Section::section(std::string_view key, Keys keys) {
  const bool absent = !has(key);
  Node& child = at(key, "");
  if (absent) child.kind = Node::Kind::null;
  return {child, name_of(key), std::move(keys)};
}

std::string_view Section::one_of(const Keys& keys) const {
  const Node* found = nullptr;
  for (const Node& child : node_.children) {
    if (!contains(keys, child.key)) continue;
    if (found != nullptr) {
      child.refuse(fmt::format("{} has both '{}' and '{}'{}; keep one", name_, child.key,
                               found->key,
                               found->place.empty() ? "" : " (at " + found->place + ")"));
    }
    found = &child;
  }
  if (found == nullptr)
    node_.refuse(fmt::format("{} needs one of {}", name_, fmt::join(keys, ", ")));
  return keys[position(keys, found->key)];
}

void Section::allow_only(const Keys& keys, const std::string& what) const {
  for (const Node& child : node_.children) {
    if (contains(keys, child.key)) continue;
    child.refuse(fmt::format("{} does not go with {}, whose keys are {}; remove it",
                             name_of(child.key), what, fmt::join(keys, ", ")));
  }
}

Node& Section::at(std::string_view key, const std::optional<std::string>& fallback) {
  if (Node* child = node_.find(key)) return *child;
  if (!fallback) node_.refuse(name_of(key) + " is missing; add it");
  const auto later = std::ranges::find_if(node_.children, [&](const Node& child) {
    return position(keys_, child.key) > position(keys_, key);
  });
  return *node_.children.insert(later,
                                {Node::Kind::scalar, node_.place, std::string(key), *fallback, {}});
}

double Section::real(std::string_view key, const std::optional<std::string>& fallback) {
  return read_real(at(key, fallback), name_of(key));
}

double Section::positive(std::string_view key, const std::optional<std::string>& fallback) {
  const double value = real(key, fallback);
  if (value <= 0) at(key).refuse(fmt::format("{} is {}; it must be positive", name_of(key), value));
  return value;
}

std::vector<double> Section::reals(std::string_view key) {
  return read_reals(at(key), name_of(key));
}

std::int64_t Section::whole(std::string_view key, std::optional<std::int64_t> fallback,
                            std::int64_t most) {
  Node& node = fallback ? at(key, std::to_string(*fallback)) : at(key);
  return static_cast<std::int64_t>(read_whole(node, name_of(key), most));
}

bool Section::flag(std::string_view key, bool fallback) {
  return read_flag(at(key, fallback ? "true" : "false"), name_of(key));
}

std::size_t Section::choice(std::string_view key, const Keys& choices) {
  return read_choice(at(key, std::string(choices.front())), name_of(key), choices);
}

std::string Section::name_of(std::string_view key) const {
  return name_.empty() ? std::string(key) : fmt::format("{}.{}", name_, key);
}

}  // namespace ringwalk::config
