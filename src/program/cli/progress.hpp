// A bar on a terminal, and now and then a plain line in a log.
#pragma once

#include <cstdint>

#include "program/cli/context.hpp"
#include "ringwalk/stopwatch.hpp"

namespace ringwalk::cli {

class Progress {
 public:
  /// For a run of `total` samples, of which `before` were made by an earlier one.
  Progress(const Context& context, std::int64_t total, std::int64_t before = 0);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  /// Wipes the bar.
  ~Progress();

  /// `made` counts this run's samples.
  void update(double made);

 private:
  bool visible_;
  bool terminal_;
  double total_;
  double before_;
  double next_report_;
  Stopwatch clock_;
};

}  // namespace ringwalk::cli
