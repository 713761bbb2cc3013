// The gains of a range of modes on every ring, as Chebyshev series in ln m.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "ringwalk/parallel/huge_pages.hpp"
#include "ringwalk/plan/ring_plan.hpp"
#include "ringwalk/range.hpp"
#include "ringwalk/sources/walk/filter/chebyshev.hpp"
#include "ringwalk/sources/walk/filter/sweep.hpp"
#include "ringwalk/sources/walk/filter/tail.hpp"

namespace ringwalk {

/// A panel of one strip has as many modes as nodes, and holds their gains as they are.
struct Panel {
  Panel(const RingPlan& plan, const WalkedPart& part, Range own);

  Range strips;
  std::vector<int> orders;  ///< of the summands that these modes walk
  int gain_count;
  std::int64_t rows;  ///< as far as the first strip is walked
  std::unique_ptr<HugePages> memory;
  std::span<double> series;          ///< room for every term, though the rows are packed
  std::vector<std::int64_t> starts;  ///< the terms before each row, and then those of all

  /// How many terms matter in a row. Rows are numbered as in Transitions.
  [[nodiscard]] std::int64_t terms(std::int64_t i) const { return starts[i + 1] - starts[i]; }
  /// Those terms, as (term, gain).
  [[nodiscard]] double* row(std::int64_t i) const { return &series[starts[i] * gain_count]; }
  [[nodiscard]] std::span<double> all_rows() const {
    return series.first(starts.back() * gain_count);
  }

  /// The functions that the terms multiply, at the modes of one of the panel's strips.
  [[nodiscard]] chebyshev::Basis basis(std::int64_t strip) const;
};

/// The panels before any is split. They depend on the plan alone, never on the rank count.
std::vector<Range> nominal_panels(const RingPlan& plan, const WalkedPart& part);

/// The time that a panel's fit takes, in a unit of its own.
double panel_cost(const RingPlan& plan, const WalkedPart& part, Range strips);

/// Empty if the gains are not smooth enough across these strips, which must then be split.
/// `transitions` and `pause` are as in sweep(); threads need one each.
std::optional<Panel> fit_panel(const RingPlan& plan, const Tail& tail, Range strips,
                               std::vector<Transitions>& transitions,
                               const std::function<void()>& pause);

}  // namespace ringwalk
