// Files that people hand us, configs and tables alike: their bytes, and those bytes as plain text.
#pragma once

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ringwalk::table {

/// Reads a file or a pipe of at most `limit` bytes. `what` is "config" or "table", for messages.
std::string read_file(const std::string& path, std::string_view what, std::size_t limit);
[[noreturn]] void refuse_size(const std::string& path, std::string_view what, std::size_t limit);
[[noreturn]] void refuse_damaged(const std::string& path);

/// The last suffix of a file's name, in lower case and with its point; empty if there is none.
std::string suffix_of(std::string_view path);

/// UTF-8 with no byte-order mark and with \n line ends; nothing for broken UTF-16 or UTF-32. Bytes
/// of an unmarked 8-bit encoding stay as they are.
std::optional<std::string> plain_text(std::string bytes);

bool is_utf8(const std::string& text);
bool has_control_bytes(std::string_view line);

/// Removes the first line from `text`, and returns it without its end.
std::string_view take_line(std::string_view& text);

/// Replaces every `from` by `to`, in one pass. `to` must not be the longer of the two.
void shorten_all(std::string& text, std::string_view from, std::string_view to);

/// In ASCII, whatever the locale.
std::string lower_case(std::string_view text);
std::string without(std::string text, std::string_view characters);
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
/// The runs of letters, in lower case.
std::vector<std::string> words_in(std::string_view text);

using Words = std::initializer_list<std::string_view>;
inline bool among(std::string_view word, Words words) {
  return std::ranges::find(words, word) != words.end();
}
/// Whether any of `words`, which are in lower case, is one of those in the text.
bool has_word(std::string_view text, Words words);
inline bool has_part(std::string_view text, Words parts) {
  return std::ranges::any_of(parts, [&](auto part) { return text.find(part) != text.npos; });
}

}  // namespace ringwalk::table
