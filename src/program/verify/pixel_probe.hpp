// A few pixels of real maps, on any grid.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "ringwalk/engine/engine.hpp"

namespace ringwalk {

class PixelProbe : public PixelSink {
 public:
  /// `pixels` are places in a map, which may repeat. `progress` gets the number of maps so far.
  explicit PixelProbe(std::vector<std::int64_t> pixels, std::function<void(double)> progress = {});

  /// The values of some maps, on every rank.
  struct Values {
    std::vector<double> all;  ///< (map, column)
    std::size_t columns;

    double operator()(std::int64_t map, std::size_t column) const {
      return all[map * columns + column];
    }
  };
  /// Collective.
  Values draw(Engine& engine, const Ensemble& ensemble);
  /// Where the values have one of the pixels.
  [[nodiscard]] std::size_t column(std::int64_t pixel) const;

 private:
  void write(const PixelRun& run) override;
  bool keep_going(double maps) override;

  std::vector<std::int64_t> pixels_;
  std::function<void(double)> progress_;
  std::int64_t done_ = 0;
  std::vector<double> values_;
};

}  // namespace ringwalk
