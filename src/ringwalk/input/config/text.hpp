// The bytes of a config file, as editors save them, turned into plain text.
#pragma once

#include <cstddef>
#include <string>

#include "ringwalk/input/table/bytes.hpp"

namespace ringwalk::config {

inline constexpr std::size_t largest_file = 40 << 20;

/// Reads a file or a pipe, and throws InputError if it is neither or is too large.
std::string read_bytes(const std::string& path);

/// UTF-8 with no byte-order mark and with \n line ends. Bytes of an unmarked 8-bit encoding stay as
/// they are: harmless in comments, they are refused in values.
std::string decode(std::string bytes, const std::string& name);

using table::is_utf8;

}  // namespace ringwalk::config
