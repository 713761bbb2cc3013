#include <fmt/format.h>

#include <chrono>
#include <cmath>

#include "ringwalk/input/config/readers.hpp"
#include "ringwalk/input/config/scalars.hpp"
#include "ringwalk/input/table/bytes.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::config {
namespace {

// Takes the fields of an ISO 8601 date from the front of a text.
struct DateScanner {
  std::string_view rest;
  bool valid = true;

  bool skip(std::string_view any_of) {
    const bool found = !rest.empty() && any_of.find(rest[0]) != std::string_view::npos;
    if (found) rest.remove_prefix(1);
    return found;
  }
  [[nodiscard]] bool at_digit() const { return !rest.empty() && table::is_digit(rest[0]); }
  int number(int digits, int most) {
    int value = 0;
    for (; digits > 0 && at_digit(); --digits, rest.remove_prefix(1))
      value = 10 * value + (rest[0] - '0');
    valid = valid && digits == 0 && value <= most;
    return value;
  }
  // hh, hh:mm or hh:mm:ss, with or without the colons.
  std::chrono::seconds clock() {
    int seconds = 3600 * number(2, 23);
    for (const int unit : {60, 1}) {
      if (skip(":") || at_digit()) seconds += unit * number(2, 59);
    }
    return std::chrono::seconds(seconds);
  }
};

// In UTC, as "2026-01-01T00:00:00".
std::optional<std::string> standard_date(std::string_view text) {
  using namespace std::chrono;
  DateScanner in{text};
  const year y(in.number(4, 9999));
  in.skip("-");
  const month m(in.number(2, 12));
  in.skip("-");
  const year_month_day given(y, m, day(in.number(2, 31)));
  if (!given.ok()) return std::nullopt;

  sys_seconds moment = sys_days(given);
  if (in.skip("Tt _") || in.at_digit()) {
    moment += in.clock();
    if (in.skip(".")) {
      while (in.skip("0")) continue;
    }
    in.skip(" ");
    if (in.skip("+")) {
      moment -= in.clock();
    } else if (in.skip("-")) {
      moment += in.clock();
    }
  }
  const bool ends = in.rest.empty() || in.rest == "Z" || in.rest == "z" || in.rest == "UTC";
  const year_month_day date(floor<days>(moment));
  if (!in.valid || !ends || date.year() < year(1) || date.year() > year(9999)) return std::nullopt;
  const hh_mm_ss time(moment - floor<days>(moment));
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                     time.hours().count(), time.minutes().count(), time.seconds().count());
}

std::string read_date(Node& node, const std::string& name) {
  const auto date = standard_date(read_text(node, name));
  if (!date) {
    node.refuse(
        fmt::format("{} is '{:.40}', which is no date; write year, month, day and a time "
                    "in whole seconds, as in 2026-01-31 or 2026-01-31T06:00",
                    name, node.text));
  }
  return node.text = *date;
}

}  // namespace

TimeAxis read_time(Node& node) {
  Section time(node, "time", {"step_hours", "count", "first", "start"});
  const double step_hours = time.positive("step_hours");
  const std::int64_t count = time.whole("count", 1, limits::step_count);
  if (count == 0) time.at("count").refuse("time.count is 0; ask for at least 1");
  const std::int64_t first = time.whole("first", 0, limits::first_step);
  TimeAxis axis{step_hours, {first, first + count}, std::nullopt};
  if (time.has("start")) axis.start = read_date(time.at("start"), "time.start");
  return axis;
}

}  // namespace ringwalk::config

namespace ringwalk {

// A step such as 20 minutes is inexact in hours, and its dates would be decoded a hair early.
std::pair<double, std::string> TimeAxis::step_and_unit() const {
  const double seconds = std::round(step_hours * 3600);
  if (std::fmod(seconds, 900) != 0 && std::abs(step_hours * 3600 - seconds) < 1e-9 * seconds)
    return {seconds, "seconds"};
  return {step_hours, "hours"};
}

}  // namespace ringwalk
