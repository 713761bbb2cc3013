// How a batch's independent normals become those of correlated layers (docs/method.md, "Layers").
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "ringwalk/ensemble.hpp"
#include "ringwalk/kernels/mixing.hpp"
#include "ringwalk/model/spectrum/layering.hpp"

namespace ringwalk {

/// It works on an array whose first rows are the batch's frames. A layer needs the normals of
/// earlier ones, which are drawn again if the batch lacks them.
struct LayerMix {
  LayerMix() = default;
  /// Without a factor, it leaves the frames as they are. Keeps a pointer to the factor.
  LayerMix(const LayerFactor* factor, std::span<const Frame> frames);

  /// Mixes an array of (row, count).
  void apply(ComplexLanes* values, std::size_t count) const;

  std::vector<Frame> sources;    ///< whose independent normals it takes, in consecutive rows
  std::size_t first_source = 0;  ///< the first of those rows

 private:
  void plan_chain(const LayerFactor& factor, std::span<const Frame> frames,
                  std::span<const std::size_t> stack);
  void plan_matrix(const LayerFactor& factor, std::span<const Frame> frames,
                   std::span<const std::size_t> stack);

  std::vector<ChainedRow> chain_;
  std::vector<MixedRows> blocks_;
};

}  // namespace ringwalk
