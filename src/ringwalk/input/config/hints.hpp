// What to say of a word that the config does not know: what stands for it here if it is another
// tool's, where it goes if it is misplaced, or how it is spelled if it is a near miss.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace ringwalk::config {

/// `section` is dotted, and empty at the top level. The hint ends with the list of `keys`.
std::string hint_for_key(std::string_view section, std::string_view word,
                         std::span<const std::string_view> keys);

/// `key` is dotted. The hint ends with the list of `choices`.
std::string hint_for_choice(std::string_view key, std::string_view word,
                            std::span<const std::string_view> choices);

/// In lower case, without hyphens, underscores and spaces.
std::string letters(std::string_view word);

}  // namespace ringwalk::config
