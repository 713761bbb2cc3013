// What plot and export share: turning maps into another kind of file.
#pragma once

#include <functional>
#include <string>

#include "program/cli/commands.hpp"
#include "program/io/map_reader.hpp"

namespace ringwalk::cli {

/// `chosen` numbers the finished maps of one sample, layer and component: the step that was asked
/// for, or else all.
using Converter =
    std::function<void(const std::string& path, const MapReader& maps, Progression chosen)>;

/// Collective. Rank 0 calls `write`, and the result gets its final name once it is whole.
Status convert(const Context& context, const Conversion& files, const Converter& write);

}  // namespace ringwalk::cli
