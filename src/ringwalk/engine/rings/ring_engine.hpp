// The engine for a grid of rings: one pipeline, whose rows become pixels.
#pragma once

#include "ringwalk/engine/engine.hpp"

namespace ringwalk {

std::unique_ptr<Engine> make_ring_engine(const Design& design, const Ranks& ranks,
                                         const EngineSetting& setting);

}  // namespace ringwalk
