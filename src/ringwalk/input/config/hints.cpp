#include "ringwalk/input/config/hints.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "ringwalk/input/config/vocabulary.hpp"
#include "ringwalk/input/table/bytes.hpp"
#include "ringwalk/input/table/cells.hpp"

namespace ringwalk::config {
namespace {

using Candidates = std::span<const std::string_view>;

// The word as the list spells it; empty if it is not there.
std::string_view listed(std::string_view list, std::string_view word) {
  const table::Cells words = table::split(list, ' ');
  const auto found = std::ranges::find(words, letters(word), letters);
  return found == words.end() ? "" : *found;
}

std::string foreign_advice(std::span<const vocabulary::Foreign> entries, std::string_view place,
                           std::string_view word) {
  for (const auto& [within, words, advice] : entries) {
    const bool holds =
        within.empty() || !listed(within, place.substr(place.rfind('.') + 1)).empty();
    if (holds && !listed(words, word).empty()) return fmt::format("{}.", advice);
  }
  return "";
}

std::string home_advice(std::string_view word) {
  std::vector<std::string> places;
  for (const auto& [home, keys] : vocabulary::homes) {
    const std::string_view key = listed(keys, word);
    if (key.empty()) continue;
    if (home.empty()) return "it is a section of its own, so start it at the left margin.";
    places.push_back(fmt::format("{}.{}", home, key));
  }
  if (places.empty()) return "";
  return fmt::format("it belongs in another section, as {}.", fmt::join(places, " or "));
}

// Insertions, deletions, changes and swaps of neighbours (Damerau and Levenshtein).
std::size_t edits(std::string_view a, std::string_view b) {
  std::vector d(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      d[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      const std::size_t change = d[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
      d[i][j] = std::min({change, d[i - 1][j] + 1, d[i][j - 1] + 1});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
      }
    }
  }
  return d.back().back();
}

// The nearest candidates within one slip, or two in a long word; or else those that start with the
// same word, which are most often the same setting in another unit.
std::string spelling_advice(std::string_view word, Candidates candidates) {
  const std::string typed = letters(word.substr(0, 64));
  std::size_t allowed = typed.size() < 3 ? 0 : typed.size() < 7 ? 1 : 2;
  std::vector<std::string_view> near;
  for (const std::string_view candidate : candidates) {
    const std::size_t distance = edits(typed, letters(candidate));
    if (distance < allowed) near.clear();
    if (distance <= allowed) near.push_back(candidate);
    allowed = std::min(allowed, distance);
  }
  if (near.empty()) {
    const auto stem = [](std::string_view w) {
      return letters(w.substr(0, w.find_first_of("_- ")));
    };
    std::ranges::copy_if(candidates, std::back_inserter(near), [&](std::string_view candidate) {
      return stem(word).size() > 3 && stem(candidate) == stem(word);
    });
  }
  return near.empty() ? "" : fmt::format("did you mean '{}'?", fmt::join(near, "' or '"));
}

}  // namespace

std::string hint_for_key(std::string_view section, std::string_view word, Candidates keys) {
  std::string advice;
  if (std::ranges::find(keys, letters(word), letters) == keys.end()) {  // not only misspelled
    advice = foreign_advice(vocabulary::keys, section, word);
    if (advice.empty()) advice = home_advice(word);
  }
  if (advice.empty()) advice = spelling_advice(word, keys);
  return fmt::format("{}{} keys are {}", advice, advice.empty() ? "its" : " Its",
                     fmt::join(keys, ", "));
}

std::string hint_for_choice(std::string_view key, std::string_view word, Candidates choices) {
  std::string advice = foreign_advice(vocabulary::choices, key, word);
  if (advice.empty()) advice = spelling_advice(word, choices);
  return fmt::format("{}{} choices are {}", advice, advice.empty() ? "the" : " The",
                     fmt::join(choices, ", "));
}

std::string letters(std::string_view word) {
  std::string text = table::lower_case(word);
  table::shorten_all(text, "\u2013", "");
  std::erase_if(text, [](char c) { return c == '-' || c == '_' || c == ' '; });
  return text;
}

}  // namespace ringwalk::config
