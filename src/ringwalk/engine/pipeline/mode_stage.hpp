// The first half of the pipeline: the sum of all sources, for one rank's strips.
#pragma once

#include <memory>
#include <vector>

#include "ringwalk/engine/pipeline/block.hpp"
#include "ringwalk/sources/source.hpp"

namespace ringwalk {

class ModeStage {
 public:
  /// Collective. Sets up the plan's sources.
  explicit ModeStage(const SourceSetting& setting);

  /// Fills the block's destinations. The blocks of a batch must come in order.
  void make(Team& team, const Block& block);

 private:
  // Where a later source puts its strip, to be added to the first one's.
  struct alignas(64) Addend {
    std::vector<ComplexLanes> values;
    std::vector<std::complex<double>*> rows;
  };

  void make_strip(const Team& team, int thread, std::int64_t strip, Range pairs,
                  const StripRows& out);

  Progression strips_;
  std::vector<std::unique_ptr<Source>> sources_;
  std::vector<Addend> addends_;  // for each thread
};

}  // namespace ringwalk
