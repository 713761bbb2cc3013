// The windows of a polarised sky. The columns beside a beam may be those of E and B, as healpy
// writes them, or else its errors, so names decide first, and without names the numbers do.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ringwalk/error.hpp"
#include "ringwalk/input/table/bytes.hpp"
#include "ringwalk/input/table/heading.hpp"
#include "ringwalk/input/table/quantity.hpp"
#include "ringwalk/input/table/rows.hpp"

namespace ringwalk::table {
namespace {

constexpr double like_windows = 0.01;  // the difference of two, as a share of the first's peak

bool speaks_of_errors(std::string_view text) {
  return std::ranges::any_of(words_in(text), [](const std::string& word) {
    return word.starts_with("err") || word.starts_with("uncertaint");
  });
}

// 'T', 'E' or 'B' for a name such as TEMPERATURE, pixwin_pol or Bl_E; or else 0.
char window_field(std::string_view name) {
  std::vector<std::string> words = words_in(name.substr(0, name.find_first_of("[(", 1)));
  std::erase_if(words, [](const std::string& word) { return word == "l" || word == "ell"; });
  if (words.empty() || speaks_of_errors(name) || words[0] == "sigma") return 0;
  if (const std::string pair = field_pair(name); !pair.empty())
    return pair[0] == pair[1] ? pair[0] : '\0';
  const std::string& word = words.back();
  if (among(word, {"t", "tt", "temp"})) return 'T';
  if (among(word, {"e", "ee", "p", "pol", "polarisation", "polarization"})) return 'E';
  return among(word, {"b", "bb"}) ? 'B' : '\0';
}

// How a column compares with a window, from l = 2 on, where E and B begin.
struct Comparison {
  double size = 1;        // at the window's peak, as a share of it
  double difference = 0;  // the largest, likewise

  [[nodiscard]] bool like_errors() const { return size < 0.1; }
};

Comparison compared(const Rows& rows, std::size_t of_column, std::size_t of_window) {
  const std::vector<double> window = rows.values(of_window, Quantity::amplitude);
  const std::vector<double> column = rows.values(of_column, Quantity::amplitude);
  Comparison found;
  double peak = 0;
  for (std::size_t l = 2; l < window.size(); ++l) {
    found.difference = std::max(found.difference, std::abs(column[l] - window[l]));
    if (std::abs(window[l]) <= peak) continue;
    peak = std::abs(window[l]);
    found.size = std::abs(column[l]) / peak;
  }
  if (peak > 0) found.difference /= peak;
  return found;
}

struct WindowColumns {
  std::size_t t;
  std::optional<std::size_t> e{}, b{};
};

WindowColumns named_windows(const Sheet& sheet, DegreeColumn degrees, const TableRequest& request) {
  WindowColumns found{choose_column(sheet, degrees, request)};
  if (request.column) return found;
  const auto named = [&](char field) -> std::optional<std::size_t> {
    for (const std::size_t column : value_columns(sheet, degrees)) {
      if (window_field(sheet.names[column]) == field && (field == 'T' || column != found.t))
        return column;
    }
    return std::nullopt;
  };
  found.t = named('T').value_or(found.t);
  found.e = named('E');
  if (found.e || named('T')) found.b = named('B');  // by itself, B is any beam
  return found;
}

void guess_unnamed_windows(Sheet& sheet, DegreeColumn degrees, const Rows& rows,
                           WindowColumns& found) {
  const auto unnamed_after = [&](std::size_t column) -> std::optional<Comparison> {
    const std::size_t next = column + 1;
    if (next == sheet.names.size() || next == degrees || !sheet.names[next].empty())
      return std::nullopt;
    return compared(rows, next, column);
  };
  const std::optional<Comparison> second = unnamed_after(found.t);
  if (!second) return;
  const std::string title = fmt::format("{} of {}", column_title(sheet, found.t + 1), sheet.path);
  if (second->difference > like_windows) {
    if (second->like_errors() || std::ranges::any_of(sheet.notes, speaks_of_errors)) {
      sheet.notices.push_back(fmt::format(
          "{} is taken for errors, so E and B get the window of T; set column: {} if that is "
          "right, or else name the columns T and P in a header",
          title, found.t + 1));
      return;
    }
    sheet.notices.push_back(fmt::format(
        "{} has no name, and is taken for the window of E and B; to give them that of T, set "
        "column: {}",
        title, found.t + 1));
  }
  found.e = found.t + 1;
  const std::optional<Comparison> third = unnamed_after(*found.e);
  if (third && !third->like_errors()) found.b = *found.e + 1;
}

// E and B share one window. Measured beams, such as Planck's, have two that are all but equal.
void check_window_of_b(Sheet& sheet, const Rows& rows, std::size_t e, std::size_t b) {
  const double difference = compared(rows, b, e).difference;
  if (difference < 1e-6) return;
  const std::string finding =
      fmt::format("{}: E and B share the window in {}, from which {} differs by {:.2g} of its peak",
                  sheet.path, column_title(sheet, e), column_title(sheet, b), difference);
  if (difference > like_windows) {
    throw InputError(finding +
                     "; if that is B's, multiply the spectra by their windows yourself, and if it "
                     "is not, remove it");
  }
  sheet.notices.push_back(finding);
}

}  // namespace
}  // namespace ringwalk::table

namespace ringwalk {

PolarisedWindow read_polarised_window(const TableRequest& request) {
  using namespace table;
  Sheet sheet = read_sheet(request);
  const DegreeColumn degrees = find_degrees(sheet, request);
  WindowColumns found = named_windows(sheet, degrees, request);
  choose_quantity(sheet, found.t, Quantity::amplitude);

  const Rows rows(sheet, degrees, found.t, request);
  if (!request.column && !found.e) guess_unnamed_windows(sheet, degrees, rows, found);
  const std::size_t e = found.e.value_or(found.t);
  if (found.b) check_window_of_b(sheet, rows, e, *found.b);

  std::vector<double> temperature = rows.values(found.t, Quantity::amplitude);
  const std::string what = fmt::format("{} for T and {} for E and B", column_title(sheet, found.t),
                                       column_title(sheet, e));
  return {rows.remarks(what, Quantity::amplitude, temperature), std::move(temperature),
          rows.values(e, Quantity::amplitude)};
}

}  // namespace ringwalk
