// What plot and export share: turning one map into another kind of file.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "cli/commands.hpp"
#include "ringwalk/io/map_reader.hpp"

namespace ringwalk::cli {

using Converter =
    std::function<void(const std::string& path, const MapReader& maps, std::int64_t sample)>;

/// Collective. Rank 0 calls `write`, and the result gets its final name once it is whole.
Status convert(const Context& context, const Conversion& files, const Converter& write);

}  // namespace ringwalk::cli
