// Where maps go. Public header.
#pragma once

#include <cstdint>
#include <span>

namespace ringwalk {

/// Receives one rank's share of the rings. If a method throws on any rank, the run ends and every
/// rank throws.
class Sink {
 public:
  Sink() = default;
  Sink(const Sink&) = delete;
  Sink& operator=(const Sink&) = delete;
  virtual ~Sink() = default;

  /// Each ring of each sample arrives once, on one rank, in any order. `ring` is an index into
  /// Grid::rings(). `values` is valid only during the call.
  virtual void write(std::int64_t sample, std::int64_t ring, std::span<const double> values) = 0;

  /// Called on all ranks together whenever the first `count` samples of the run have all arrived.
  virtual void finished(std::int64_t /*count*/) {}

  /// Called often, with the number of samples made so far. To stop the run, return false on any
  /// rank.
  virtual bool keep_going(double /*samples*/) { return true; }
};

}  // namespace ringwalk
