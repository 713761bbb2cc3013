// The readers of the keys for layers and components. Each leaves its part of the tree resolved.
#pragma once

#include <array>
#include <vector>

#include "ringwalk/input/config/readers.hpp"

namespace ringwalk::config {

/// The shapes of these names. Values outside `degrees` are dropped unjudged, and the tree then
/// holds the spectra one after another as `values`, with their `lengths`.
Spectrum read_cross(Section& spectrum, const Degrees& degrees, Reading& reading);
Spectrum read_polarised(Section& spectrum, const Degrees& degrees, Reading& reading);
/// Likewise the amplitudes of a polarised spectrum's "window": those of T, and those of E and B.
std::array<std::vector<double>, 2> read_two_windows(Section& spectrum, const Degrees& degrees,
                                                    Reading& reading);

/// Applies the section's "layer_correlation" and "layer_amplitudes", if it has them.
Spectrum read_layering(Section& section, Spectrum spectrum, const Reading& reading);
Layers read_layers(Node& node);

/// As read_reals, but the list may come from an array.
std::vector<double> read_numbers(Node& list, const std::string& name);

}  // namespace ringwalk::config
