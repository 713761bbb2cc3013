#include "ringwalk/input/table/heading.hpp"

#include <algorithm>
#include <vector>

#include "ringwalk/input/table/bytes.hpp"

namespace ringwalk::table {
namespace {

// One spelling for $D_{\ell}$, D_ell, Dℓ and D(l).
std::string plain_spelling(std::string_view text) {
  std::string plain = without(lower_case(text), "$\\{}_");
  for (const char* l : {"\u2113", "ell", "(l)"}) shorten_all(plain, l, "l");
  shorten_all(plain, "\u03C0", "pi");
  return plain;
}

std::vector<std::string> words_of(std::string_view text) { return words_in(plain_spelling(text)); }

std::string bare_name(std::string_view name) {
  std::string bare = plain_spelling(name);
  bare = without(bare.substr(0, bare.find_first_of("[(", 1)), " ");
  if (bare == "temperature") return "tt";
  if (bare == "gradient") return "ee";
  if (bare == "curl") return "bb";
  if (bare == "g-t") return "te";
  if (bare == "c-t") return "tb";
  if (bare == "c-g") return "eb";
  return bare;
}

bool has_formula(std::string_view text, Words spellings) {
  return has_part(without(plain_spelling(text), " *()[]"), spellings);
}

bool has_lensing_formula(std::string_view text) {
  return has_formula(text, {"ll+1^2", "l^2l+1^2", "ll+1\u00B2", "ll+12cl"});
}

bool has_dl_formula(std::string_view text) {
  return has_formula(text, {"ll+1/2pi", "ll+1cl", "clll+1"}) && !has_lensing_formula(text);
}

// Whether a word is the symbol, alone or with a pair of fields: dl, dls, dltt, ttdl.
bool is_symbol(std::string word, std::string_view symbol) {
  if (!word.starts_with(symbol) && !word.ends_with(symbol)) return false;
  word.erase(word.find(symbol), symbol.size());
  return among(word, {"", "s", "tt", "ee", "bb", "te", "tb", "eb", "pp", "kk", "gg"});
}

// Whether the text may well speak of what the numbers are not.
bool is_doubtful(std::string_view text) {
  return has_word(plain_spelling(text),
                  {"not", "no", "without", "multiply", "divided", "convert", "converted"});
}

}  // namespace

bool names_degrees(std::string_view name) {
  return among(bare_name(name), {"l", "ls", "leff", "multipole", "multipoles", "multipolel",
                                 "degree", "degreel", "degreen", "wavenumber"});
}

bool names_counter(std::string_view name) {
  return among(bare_name(name), {"index", "idx", "id", "row", "rownames", "bin", "unnamed:0"});
}

std::string field_pair(std::string_view name) {
  std::string pair = without(bare_name(name), "^-");
  for (const char* symbol : {"cl", "dl"}) shorten_all(pair, symbol, "");
  if (pair.size() == 3 && pair[1] == 'x') pair.erase(1, 1);
  constexpr std::string_view fields = "teb";
  if (pair.size() != 2 || pair.find_first_not_of(fields) != std::string::npos) return "";
  if (fields.find(pair[0]) > fields.find(pair[1])) std::swap(pair[0], pair[1]);
  for (char& c : pair) c = static_cast<char>(c - 'a' + 'A');
  return pair;
}

std::optional<std::size_t> degree_column(std::span<const std::string> names) {
  const auto found = std::ranges::find_if(names, names_degrees);
  if (found == names.end()) return std::nullopt;
  return found - names.begin();
}

bool same_name(std::string_view a, std::string_view b) { return bare_name(a) == bare_name(b); }

std::optional<Quantity> quantity_in_name(std::string_view name) {
  if (is_doubtful(name)) return std::nullopt;
  if (has_lensing_formula(name)) return Quantity::lensing_potential;
  if (has_dl_formula(name)) return Quantity::dl;
  if (bare_name(name).starts_with("degreevariance")) return Quantity::degree_variance;
  for (const std::string& word : words_of(name)) {
    if (is_symbol(word, "dl")) return Quantity::dl;
    if (is_symbol(word, "cl")) return Quantity::cl;
  }
  return std::nullopt;
}

std::optional<Quantity> quantity_in_note(std::string_view note) {
  if (is_doubtful(note)) return std::nullopt;
  const std::vector<std::string> words = words_of(note);
  const auto mentions = [&](std::string_view symbol) {
    return std::ranges::any_of(words, [&](const auto& word) { return is_symbol(word, symbol); });
  };
  if (has_dl_formula(note) || (mentions("dl") && !mentions("cl"))) return Quantity::dl;
  if (lower_case(note).starts_with("temperature c(l)")) return Quantity::cl;  // as HEALPix writes
  return std::nullopt;
}

}  // namespace ringwalk::table
