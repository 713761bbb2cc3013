#include "ringwalk/input/table/bytes.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <memory>

#include "ringwalk/error.hpp"

namespace ringwalk::table {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
  const std::unique_ptr<void, int (*)(iconv_t)> converter(iconv_open("UTF-8", encoding),
                                                          iconv_close);
  std::string text(2 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter.get(), &in, &in_left, &out, &out_left);
  if (in_left > 0) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

// By the byte-order mark, or else by the zero bytes of a first character in ASCII, as YAML does.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.size() < 4) return nullptr;
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.substr(2, 2) == "\0\0"sv) return "UTF-32LE";
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) return "UTF-16BE";
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == 0) return "UTF-16LE";
  return nullptr;
}

}  // namespace

std::string read_file(const std::string& path, std::string_view what, std::size_t limit) {
  std::error_code unknown;
  if (std::filesystem::is_directory(path, unknown)) {
    throw InputError(fmt::format("{}: is a folder; name the {} file itself", path, what));
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw InputError(fmt::format("{}: cannot open the {}: {}", path, what, std::strerror(errno)));
  }
  const std::uintmax_t size = std::filesystem::file_size(path, unknown);
  if (!unknown && size > limit) refuse_size(path, what, limit);
  std::string bytes;
  if (!unknown) bytes.reserve(size);
  std::string chunk(1 << 16, '\0');
  while (file.read(chunk.data(), std::ssize(chunk)).gcount() > 0) {
    bytes.append(chunk, 0, file.gcount());
    if (bytes.size() > limit) refuse_size(path, what, limit);
  }
  return bytes;
}

void refuse_size(const std::string& path, std::string_view what, std::size_t limit) {
  throw InputError(
      fmt::format("{}: is larger than {} MiB, the limit for a {}; is it the right file?", path,
                  limit >> 20U, what));
}

void refuse_damaged(const std::string& path) {
  throw InputError(path + ": is cut short or damaged; save or copy it again");
}

std::string suffix_of(std::string_view path) {
  const std::size_t point = path.find_last_of("./");
  return point == std::string_view::npos || path[point] == '/' ? ""
                                                               : lower_case(path.substr(point));
}

std::optional<std::string> plain_text(std::string bytes) {
  if (const char* encoding = wide_encoding(bytes)) {
    auto text = to_utf8(std::move(bytes), encoding);
    if (!text) return std::nullopt;
    bytes = std::move(*text);
  }
  shorten_all(bytes, "\xEF\xBB\xBF", "");
  shorten_all(bytes, "\r\n", "\n");
  shorten_all(bytes, "\r", "\n");
  return bytes;
}

bool is_utf8(const std::string& text) { return to_utf8(text, "UTF-8").has_value(); }

bool has_control_bytes(std::string_view line) {
  return std::ranges::any_of(line, [](unsigned char c) { return c < ' ' && c != '\t'; });
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

void shorten_all(std::string& text, std::string_view from, std::string_view to) {
  char* const start = text.data();
  const char* const end = start + text.size();
  char* kept = static_cast<char*>(std::memchr(start, from[0], text.size()));
  if (kept == nullptr) return;
  for (const char* at = kept; at < end;) {
    std::size_t same = 0;  // the string's final 0 ends a match
    while (same < from.size() && at[same] == from[same]) ++same;
    if (same < from.size()) {
      *kept++ = *at++;
    } else {
      for (const char c : to) *kept++ = c;
      at += same;
    }
  }
  text.resize(kept - start);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string without(std::string text, std::string_view characters) {
  std::erase_if(text, [&](char c) { return characters.find(c) != std::string_view::npos; });
  return text;
}

std::vector<std::string> words_in(std::string_view text) {
  std::vector<std::string> words;
  bool within = false;
  for (const char c : lower_case(text)) {
    const bool letter = c >= 'a' && c <= 'z';
    if (letter && !within) words.emplace_back();
    if (letter) words.back() += c;
    within = letter;
  }
  return words;
}

bool has_word(std::string_view text, Words words) {
  return std::ranges::any_of(words_in(text), [&](const auto& word) { return among(word, words); });
}

}  // namespace ringwalk::table
