// Values as people write them. Each function also rewrites the node in one canonical spelling, so
// that equal settings compare equal. `name` is the dotted key, for messages.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ringwalk/input/config/tree.hpp"

namespace ringwalk::config {

double read_real(Node& node, const std::string& name);
std::vector<double> read_reals(Node& node, const std::string& name);
/// A whole number from 0 to `most`, read exactly.
std::uint64_t read_whole(Node& node, const std::string& name, std::uint64_t most);
bool read_flag(Node& node, const std::string& name);
std::string read_text(const Node& node, const std::string& name);
/// The index of one of `choices`, whatever its case, hyphens and spaces.
std::size_t read_choice(Node& node, const std::string& name,
                        std::span<const std::string_view> choices);

}  // namespace ringwalk::config
