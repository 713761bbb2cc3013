// Sizes and times as messages show them.
#pragma once

#include <cstdint>
#include <string>

namespace ringwalk {

/// Such as "1.5 GiB".
std::string format_bytes(std::int64_t bytes);

/// Such as "12.3 s" or "1 h 05 min".
std::string format_duration(double seconds);

}  // namespace ringwalk
