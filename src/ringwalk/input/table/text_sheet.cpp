// A text table is some lines of words, one of which may name the columns, and then rows of numbers.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <memory>
#include <utility>

#include "ringwalk/error.hpp"
#include "ringwalk/input/table/bytes.hpp"
#include "ringwalk/input/table/cells.hpp"
#include "ringwalk/input/table/heading.hpp"
#include "ringwalk/input/table/labels.hpp"
#include "ringwalk/input/table/lines.hpp"
#include "ringwalk/input/table/sheet.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::table {
namespace {

constexpr std::array separators{';', '|', '\t', ' ', ','};  // a comma may be a decimal mark

// The separator that makes the line a row of numbers, in which later cells may be words.
std::optional<char> separator_of(const Line& line) {
  if (is_comment(line)) return std::nullopt;
  for (const char separator : separators) {
    const Cells cells = filled_cells(line, separator);
    const auto numbers = std::ranges::count_if(cells, is_number);
    if (numbers < 2 || !is_number(cells[0])) continue;
    const bool blank = separator == ' ' || separator == '\t';
    const auto holds_several = [&](std::string_view cell) {
      return !is_number(cell) && cell.find_first_of(", ") != std::string_view::npos;
    };
    if (blank && std::ranges::any_of(cells, holds_several)) continue;
    if (separator == ' ' && line.text.find(" ,") != std::string_view::npos) continue;
    return separator;
  }
  // A single number, perhaps beside empty cells.
  if (!is_number(trimmed(cells_of(line, '\n')[0], " \t,;\""))) return std::nullopt;
  if (line.text.ends_with(',') || line.text.starts_with(',')) return ',';
  return line.text.ends_with('\t') ? '\t' : ';';
}

bool marks_missing_value(std::string_view cell) {
  return among(lower_case(cell), {"na", "n/a", "null", "none", "?"}) || cell.starts_with('#');
}

// Whether the last line above the first row is a faulty row, which must not pass for a title: the
// rows below it might then get the wrong l.
bool is_faulty_row(Lines above, const Line& row, char separator) {
  const Cells cells = cells_of(above.back(), separator);
  if (is_comment(above.back()) || cells.size() != cells_of(row, separator).size()) return false;
  if (is_number(cells[0]) || marks_missing_value(cells[0])) return true;
  if (cells.size() == 1) {
    return cells[0].find_first_of("0123456789*") == 0 && cells[0].find(' ') == cells[0].npos;
  }
  const bool below_header =
      above.size() > 1 && names_in(above[above.size() - 2], separator).size() == cells.size();
  return below_header && !cells[0].empty() && !names_degrees(cells[0]) &&
         std::all_of(cells.begin() + 1, cells.end(), is_number);
}

// Blanks after commas make cells of their own only where other commas are decimal marks.
bool commas_separate(Lines rows) {
  bool points = false;
  bool uneven = false;
  const std::size_t width = cells_of(rows[0], ' ').size();
  for (const Line& row : rows) {
    const Cells cells = cells_of(row, ',');
    const auto has_blank = [](std::string_view cell) {
      return cell.find_first_of(" \t") != std::string_view::npos;
    };
    if (cells.size() < 2 || std::ranges::any_of(cells, has_blank)) return false;
    points = points || row.text.find('.') != std::string_view::npos;
    uneven = uneven || cells_of(row, ' ').size() != width;
  }
  return points || uneven;
}

// Rows such as 2,5 are l and a value, or else one value with a decimal comma.
bool is_one_column(Lines above, Lines rows, const std::string& path) {
  bool rising = true;
  bool fraction = false;  // 05 is no way to write a number of its own
  double previous = -1;
  for (const Line& row : rows) {
    const std::string_view text = trimmed(row.text);
    if (!is_number(text) || text.find('.') != std::string_view::npos) return false;
    const Cells cells = split(text, ',');
    const double l = to_number(cells[0]).value_or(0);
    rising = rising && l > std::exchange(previous, l);
    fraction = fraction || (cells.size() == 2 && cells[1].size() > 1 && cells[1][0] == '0');
  }
  if (!above.empty()) {
    const Names names = names_in(above.back(), ',');
    if (names.size() == 2 && degree_column(names)) return false;
    if (names.size() == 1 && names[0].find(' ') == std::string::npos &&
        (!rising || quantity_in_name(names[0]))) {
      return true;
    }
  }
  if (fraction || rising) return fraction;
  refuse_line(path, rows[0],
              "the commas may be decimal marks or separators; put a header above the rows, such as "
              "'Cl' for one column or 'l,Cl' for two");
}

// How the rows are laid out and their numbers spelled.
struct Layout {
  char separator;
  std::vector<std::size_t> columns;  // the cells that count: those not empty all the way down
  std::size_t width = 0;             // cells in the first row
  bool grouped = false;              // whether some number shows a thousands separator beyond doubt
  bool short_header = false;         // whether commas make more cells than there are names
  std::optional<char> mark;          // the decimal mark, if the numbers show one and only one
};

Layout layout_of(Lines above, Lines rows, char separator, const std::string& path) {
  const auto has_comma = [](const Line& row) { return row.text.find(',') != std::string::npos; };
  if (separator == ',' && is_one_column(above, rows, path)) separator = ';';
  if ((separator == ' ' || separator == '\t') && commas_separate(rows)) separator = ',';
  const auto is_uneven = [&](const Line& row) {
    return cells_of(row, '\t').size() != cells_of(rows[0], '\t').size();
  };
  if (separator == '\t' && std::ranges::any_of(rows, is_uneven))
    separator = ' ';  // tabs that align

  Layout layout{separator, {}, cells_of(rows[0], separator).size(), false, false, {}};
  check_size(0, layout.width, path);
  std::vector<bool> filled(layout.width);
  bool points = false;
  bool commas = false;
  for (const Line& row : rows) {
    const Cells cells = cells_of(row, separator);
    for (std::size_t i = 0; i < std::min(cells.size(), layout.width); ++i) {
      if (!cells[i].empty()) filled[i] = true;
      const auto mark = decimal_mark(cells[i]);
      bool& seen = mark == '.' ? points : commas;
      if (mark && !seen) seen = is_number(cells[i]);
      if (mark && cells[i].find(mark == '.' ? ',' : '.') != std::string_view::npos) {
        layout.grouped = layout.grouped || is_number(cells[i]);
      }
    }
  }
  if (points != commas) layout.mark = points ? '.' : ',';
  if (!commas && (separator == ',' || std::ranges::none_of(rows, has_comma))) layout.mark = '.';

  const Names names = above.empty() ? Names() : names_in(above.back(), separator);
  const bool aligned = degree_column(names) && names.size() <= layout.width;
  for (std::size_t i = 0; i < layout.width; ++i) {
    const bool named = aligned && i < names.size() && !names[i].empty();
    if (filled[i] || (named && (separator != '\t' || names.size() == layout.width))) {
      layout.columns.push_back(i);
    }
  }
  layout.short_header =
      separator == ',' && aligned && names.size() > 1 && names.size() < layout.columns.size();
  return layout;
}

double number_at(const Line& row, std::size_t column, const Layout& layout,
                 const std::string& path) {
  const Cells cells = cells_of(row, layout.separator);
  const std::size_t at = layout.columns[column];
  const auto used = cells.rend() - std::ranges::find_if_not(cells.rbegin(), cells.rend(),
                                                            &std::string_view::empty);
  // The first cell is in its place however many follow, so a torn row can be left out by lmax.
  const bool torn = cells.size() <= layout.columns.back() || std::cmp_greater(used, layout.width);
  if (torn && (at > 0 || layout.columns.size() == 1)) {
    refuse_line(path, row,
                fmt::format("has {} cell{} where the first row has {}; mend the line, or start it "
                            "with # to leave it out",
                            used, used == 1 ? "" : "s", layout.columns.back() + 1));
  }
  const std::string_view cell = at < cells.size() ? cells[at] : "";
  const auto value = to_number(cell, layout.mark.value_or('.'));
  if (!value) {
    refuse_line(path, row,
                fmt::format("column {} is {}; write a number, or start the line with # to leave it "
                            "out",
                            column + 1, cell.empty() ? "empty" : fmt::format("'{:.40}'", cell)));
  }
  const bool may_group = layout.grouped || (column == 0 && layout.columns.size() > 1);
  const bool settled = layout.mark && (may_group || cell.find(*layout.mark) != std::string::npos);
  if (!settled && depends_on_mark(cell)) {
    refuse_line(path, row,
                fmt::format("'{}' may have a decimal mark or a thousands separator; write decimal "
                            "points throughout, and no thousands separators",
                            cell));
  }
  return *value;
}

struct Text {
  std::string bytes;
  std::vector<Line> above, rows;  // views of the bytes
  char separator = ';';
};

void find_rows(Text& text, const TableRequest& request) {
  constexpr std::size_t comments = 1 << 16;  // allowed for beyond the limit on rows
  std::vector<Line>& rows = text.rows;
  rows = lines_of(text.bytes, request.path, limits::table_rows + comments);
  check_size(rows.size() - std::min(rows.size(), comments), 0, request.path);

  const auto opening = rows.begin() + std::ssize(sample_of(rows));
  auto first = std::find_if(rows.begin(), opening, separator_of);
  if (first == opening) {
    throw InputError(
        fmt::format("{}: has no row of numbers{}; a table has l and a value on each line",
                    request.path, opening == rows.end() ? "" : " near its start"));
  }
  rows.erase(std::remove_if(first, rows.end(), is_comment), rows.end());
  // The first rows may be too plain to tell: 0 above 1,5, or an l without its value.
  for (const Line& row : Lines(first, std::min<std::size_t>(rows.end() - first, 3))) {
    if (text.separator == ';') text.separator = separator_of(row).value_or(';');
  }
  if (numbers_the_columns({first, rows.end()}, text.separator, request)) {
    ++first;
  } else {
    while (first != rows.begin() && is_faulty_row({rows.begin(), first}, *first, text.separator))
      --first;
  }
  text.above.assign(rows.begin(), first);
  rows.erase(rows.begin(), first);
}

}  // namespace

Sheet read_text_sheet(std::string bytes, const TableRequest& request) {
  const std::string& path = request.path;
  const auto text = std::make_shared<Text>();
  text->bytes = std::move(bytes);
  find_rows(*text, request);
  const Lines above = text->above;
  const Lines rows = text->rows;
  const Layout layout = layout_of(above, sample_of(rows), text->separator, path);
  const std::size_t columns = layout.columns.size();
  if (rows.size() * layout.width > limits::text_cells) {
    throw InputError(fmt::format(
        "{}: has more than {} cells, the limit for a text; keep the columns that are needed", path,
        limits::text_cells));
  }

  Sheet sheet{Sheet::Format::text, path, header_of(above, columns)};
  for (const Line& line : above) sheet.notes.emplace_back(line.text);
  sheet.rows.assign(columns, rows.size());
  sheet.cell = [text, layout, path](std::size_t row, std::size_t column) {
    return number_at(text->rows[row], column, layout, path);
  };
  sheet.place = [text, path](std::size_t row) {
    return fmt::format("{}:{}", path, text->rows[row].number);
  };
  set_labels_aside(sheet, above, rows[0], layout.separator);

  if (layout.short_header && !sheet.labels_left_out) {
    refuse_line(path, rows[0],
                "has more cells than the header has names; name every column, and write decimal "
                "points where commas separate");
  }
  if (!request.l_column && !degree_column(sheet.names) &&
      columns > (rows.size() == 1 ? 2 : std::max<std::size_t>(rows.size(), 8))) {
    refuse_line(path, rows[0], "the table seems to lie on its side; write one line for each l");
  }
  if (columns == 1 && !above.empty()) {
    const Names names = names_in(above.back(), ' ');
    if (names.size() == 2 && names_degrees(names[0])) sheet.names = {names[0]};  // values are lost
  }
  return sheet;
}

}  // namespace ringwalk::table
