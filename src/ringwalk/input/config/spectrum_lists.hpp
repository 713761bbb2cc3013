// What the readers of listed spectra share. Spectra come from a `path` or from `values`, and the
// resolved tree holds them one after another as `values`, with their `lengths`.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ringwalk/error.hpp"
#include "ringwalk/input/config/readers.hpp"
#include "ringwalk/model/spectrum/pairs.hpp"
#include "ringwalk/model/spectrum/term.hpp"

namespace ringwalk::config {

using Spectra = std::vector<std::vector<double>>;

Node word_node(std::string key, std::string_view text);
Node list_node(const std::string& place, std::span<const double> numbers);
bool holds_lists(const Node& node);

/// Whether the numbers come from a file. Refuses the keys of the other origin, and turns stored
/// spectra back into a list of lists.
bool read_origin(Section& section);
/// Puts the spectra in place of all the keys that told where to find them.
void store_spectra(Node& section, const Spectra& spectra);

/// Gives the complaints about a file the line of its `path`.
auto from_path(Section& section, auto&& read) {
  try {
    return read();
  } catch (const InputError& error) {
    section.at("path").refuse(error.what());
  }
}

/// Reads each list of a key as `listed_values` does, and frees its numbers.
struct ListReader {
  std::vector<double> operator()(Node& list) const;

  std::string name;
  Quantity quantity;
  Degrees degrees;
};

/// A repaired spectrum is made again from the values that are stored, as on every other rank.
Spectrum as_stored(Spectrum spectrum, Reading& reading, auto&& make) {
  const PairSpectra& pairs = *spectrum.all_terms()[0].pairs;
  if (pairs.notice.empty()) return spectrum;
  reading.notices.push_back(pairs.notice);
  return make(pairs);
}

Convention read_convention(Section& sky);
/// Adds the convention, and under `key` the names of what is stored.
void store_sky_keys(Node& sky, const std::string& key, std::span<const std::string_view> names,
                    Convention convention);

}  // namespace ringwalk::config
