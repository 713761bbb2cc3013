// One map of the config, with a known set of keys.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ringwalk/input/config/tree.hpp"

namespace ringwalk::config {

/// Reading a key with a default writes the default into the tree, which so becomes the resolved
/// config. A key without a value counts as absent.
class Section {
 public:
  using Keys = std::vector<std::string_view>;

  /// Refuses any key but these.
  Section(Node& node, std::string name, Keys keys);

  /// A map within this one, which may be absent.
  Section section(std::string_view key, Keys keys);

  [[nodiscard]] bool has(std::string_view key) const { return node_.find(key) != nullptr; }
  /// The one of these keys that is present; refuses none, and more than one.
  [[nodiscard]] std::string_view one_of(const Keys& keys) const;
  /// Refuses the section's keys other than these, which do not go with `what`.
  void allow_only(const Keys& keys, const std::string& what) const;

  /// Refuses an absent key unless it has a default.
  Node& at(std::string_view key, const std::optional<std::string>& fallback = {});

  double real(std::string_view key, const std::optional<std::string>& fallback = {});
  double positive(std::string_view key, const std::optional<std::string>& fallback = {});
  std::vector<double> reals(std::string_view key);
  std::int64_t whole(std::string_view key, std::optional<std::int64_t> fallback = {},
                     std::int64_t most = std::numeric_limits<std::int32_t>::max());
  bool flag(std::string_view key, bool fallback);
  /// The index of the choice; the first is the default.
  std::size_t choice(std::string_view key, const Keys& choices);

  [[nodiscard]] std::string name_of(std::string_view key) const;
  [[nodiscard]] const Node& node() const { return node_; }

 private:
  Node& node_;
  std::string name_;
  Keys keys_;
};

}  // namespace ringwalk::config
