#include "ringwalk/input/table/rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ringwalk/error.hpp"
#include "ringwalk/input/table/quantity.hpp"
#include "ringwalk/input/table/trend.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::table {
namespace {

// A power law through both ends, which suits tables spaced in log l; a line where there is none.
double interpolate(double l, double l0, double y0, double l1, double y1) {
  if (l0 == 0 || y0 <= 0 || y1 <= 0) return std::lerp(y0, y1, (l - l0) / (l1 - l0));
  return std::exp(std::lerp(std::log(y0), std::log(y1), std::log(l / l0) / std::log(l1 / l0)));
}

std::int64_t whole_below(double l) { return static_cast<std::int64_t>(std::floor(l)); }

}  // namespace

Rows::Rows(const Sheet& sheet, DegreeColumn degrees, std::size_t column,
           const TableRequest& request)
    : sheet_(sheet), degrees_(degrees), length_(sheet.rows[degrees.value_or(column)]) {
  check_length(degrees.value_or(column));
  check_length(column);
  entries_.reserve(length_);
  for (std::size_t row = 0; row < length_; ++row) {
    const double l = degrees ? sheet.cell(row, *degrees) : static_cast<double>(row);
    if (!(l >= 0 && l < 1e15)) {
      throw InputError(
          fmt::format("{}: l is {}, but must be a number from 0; mend it, or set `l_column`",
                      sheet.place(row), l));
    }
    entries_.push_back({std::abs(l - std::round(l)) < 1e-6 ? std::round(l) : l, row});
  }
  if (!std::ranges::is_sorted(entries_, {}, &Entry::l)) {
    std::ranges::sort(entries_, {}, [](const Entry& e) { return std::pair(e.l, e.row); });
  }
  keep_those_in_use(request);
}

void Rows::check_length(std::size_t column) const {
  if (length_ > 0 && sheet_.rows[column] == length_) return;
  throw InputError(fmt::format("{}: {} does not hold a number for each l; choose another",
                               sheet_.path, column_title(sheet_, column)));
}

// The entries from lmin to lmax, and the one beyond either end if that end lies in a gap.
void Rows::keep_those_in_use(const TableRequest& request) {
  const double lowest = entries_.front().l;
  const double highest = entries_.back().l;
  lmin_ = std::max(-whole_below(-lowest), request.lmin.value_or(0));
  lmax_ = std::min(whole_below(highest), request.lmax.value_or(whole_below(highest)));
  if (lmin_ > lmax_) {
    throw InputError(fmt::format("{}: runs from l = {} to {}, {}", sheet_.path, lowest, highest,
                                 std::ceil(lowest) > highest
                                     ? "with no whole l between; check `l_column`"
                                     : "so lmin and lmax leave nothing of it"));
  }
  if (lmax_ > limits::lmax) {
    throw InputError(fmt::format("{}: runs to l = {}; set lmax to {}, the limit, or less",
                                 sheet_.path, highest, limits::lmax));
  }
  const auto low = static_cast<double>(lmin_);
  const auto high = static_cast<double>(lmax_);
  auto first = std::ranges::lower_bound(entries_, low, {}, &Entry::l);
  auto end = std::ranges::upper_bound(entries_, high, {}, &Entry::l);
  if (first->l > low) --first;
  if (end[-1].l < high) ++end;
  entries_ = std::vector(first, end);

  const auto twin = std::ranges::adjacent_find(entries_, {}, &Entry::l);
  if (twin == entries_.end()) return;
  throw InputError(
      fmt::format("{}: l = {} is repeated from {}; keep one row for each l, or set `l_column`",
                  sheet_.place(twin[1].row), twin->l, sheet_.place(twin->row)));
}

// `good` is the last l whose value passed.
double Rows::judged_value(std::size_t column, const Entry& entry, double good, Quantity quantity,
                          bool may_be_negative) const {
  const double value = sheet_.cell(entry.row, column);
  const auto refuse = [&](std::string_view why) {
    const double next = &entry == &entries_.back() ? entry.l + 1 : (&entry)[1].l;
    const std::string range = good < 2 ? fmt::format("lmin: {}", std::ceil(next))
                                       : fmt::format("lmax: {}", std::floor(good));
    throw InputError(fmt::format("{}: the value at l = {} is {}{}, or leave it out with {}",
                                 sheet_.place(entry.row), entry.l, value, why, range));
  };
  if (!std::isfinite(value)) refuse("; write a finite number");
  if (value < 0 && !may_be_negative && quantity != Quantity::amplitude) {
    refuse(
        ", but power cannot be negative; choose a column that is no cross-spectrum, mend the "
        "value");
  }
  if (value != 0 && entry.l == 0 &&
      (quantity == Quantity::dl || quantity == Quantity::lensing_potential)) {
    throw InputError(fmt::format(
        "{}: the value at l = 0 is {}, but {} is 0 there; check `quantity`, and if the rows start "
        "at another l, add a column of l",
        sheet_.place(entry.row), value, quantity_name(quantity)));
  }
  return value + 0.0;
}

std::vector<double> Rows::values(std::size_t column, Quantity quantity,
                                 bool may_be_negative) const {
  check_length(column);
  std::vector<double> cl(lmax_ + 1);
  std::int64_t l = lmin_;
  double l_before = -1;
  double value_before = 0;
  for (const Entry& entry : entries_) {
    const double value = judged_value(column, entry, l_before, quantity, may_be_negative);
    for (; l <= std::min(whole_below(entry.l), lmax_); ++l) {
      const auto at = static_cast<double>(l);
      cl[l] = to_cl(at == entry.l ? value : interpolate(at, l_before, value_before, entry.l, value),
                    at, quantity);
    }
    l_before = entry.l;
    value_before = value;
  }
  return cl;
}

TableRemarks Rows::remarks(const std::string& what, Quantity quantity,
                           const std::vector<double>& values) const {
  TableRemarks remarks{{}, sheet_.notices};
  const std::int64_t shown = std::clamp<std::int64_t>(lmax_ < 100 ? 2 : 100, lmin_, lmax_);
  remarks.reading = fmt::format(
      "read {}{}: {} as {}, for l = {} to {} {}; {}_{} = {:.7g}", sheet_.path,
      sheet_.part.empty() ? "" : ", " + sheet_.part, what, quantity_name(quantity), lmin_, lmax_,
      degrees_ ? "from " + column_title(sheet_, *degrees_) : "by counting the rows from 0",
      quantity == Quantity::amplitude ? "w" : "C", shown, values[shown]);

  std::int64_t missing = lmax_ + 1 - lmin_;
  std::int64_t first_missing = lmin_;
  for (const Entry& entry : entries_) {
    const std::int64_t l = whole_below(entry.l);
    if (static_cast<double>(l) != entry.l || l < lmin_ || l > lmax_) continue;
    --missing;
    if (l == first_missing) ++first_missing;
  }
  if (missing > 0) {
    remarks.notices.push_back(fmt::format(
        "{} has gaps in l: {} of the values up to l = {} {} interpolated, the first at l = {}",
        sheet_.path, missing, lmax_, missing == 1 ? "is" : "are", first_missing));
  }
  return remarks;
}

void doubt_first_row(Sheet& sheet, std::size_t column, std::string_view what,
                     const TableRequest& request) {
  const Trend trend = trend_of(sheet, column);
  // A flat spectrum is the same wherever it starts.
  if (request.l_column || trend.alike || trend.first == 0 || !trend.from_first_row) return;
  sheet.notices.push_back(fmt::format(
      "the rows of {} are counted from l = 0, where {} is 0, but the first has {}; if they start "
      "at l = 2, add a column of l, and if they do not, set l_column: none",
      sheet.path, what, trend.first));
}

}  // namespace ringwalk::table
