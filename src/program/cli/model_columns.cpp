#include "program/cli/model_columns.hpp"

#include <algorithm>

#include "program/io/map_reader.hpp"
#include "ringwalk/model/spectrum/term.hpp"

namespace ringwalk::cli {
namespace {

constexpr std::int64_t most_layers_in_full = 40;

std::string csv_cell(const std::string& text) {
  if (text.find_first_of(",\"\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace

ModelColumns::ModelColumns(const Context& context, const Field& field,
                           const std::optional<std::string>& layer,
                           const std::vector<std::string>& components, const std::string& scalar) {
  const std::int64_t layers = field.layer_count();
  const Layers given = field.layers.value_or(Layers());
  Range firsts{0, layers};
  if (layer || layers > most_layers_in_full) {
    firsts.begin = find_on_axis("the config", "layer", layer, given.names, given.count);
    firsts.end = firsts.begin + 1;
    if (!layer) context.say("note: only the pairs of layer 0 are printed; --layer picks another");
  }
  const auto name = [&](Channel channel) {
    std::string text =
        given.names.empty() ? std::to_string(channel.layer) : given.names[channel.layer];
    if (!field.layers) return components[channel.component];
    return components.empty() ? text : text + "." + components[channel.component];
  };
  // Only then can one layer's T with another's E differ from its E with the other's T.
  const bool one_sided = std::ranges::any_of(field.spectrum.terms(), &SpectrumTerm::ties_skies);
  const std::int64_t count = field.maps_per_step() / layers;
  for (std::int64_t i = firsts.begin; i < firsts.end; ++i) {
    for (std::int64_t j = firsts.size() == 1 ? 0 : i; j < layers; ++j) {
      for (std::int64_t gap = 0; gap < count; ++gap) {  // TT EE BB TE EB TB, as in healpy
        for (std::int64_t c = 0; c + gap < count; ++c) {
          pairs.push_back({{{i, c}, {j, c + gap}}});
          if (one_sided && i != j && gap > 0) pairs.push_back({{{i, c + gap}, {j, c}}});
        }
      }
    }
  }
  for (const auto& [a, b] : pairs) {
    const bool letters = !field.layers && !components.empty() && components[0].size() == 1;
    headings += "," + (!field.layers && components.empty()
                           ? scalar
                           : csv_cell(name(a) + (letters ? "" : ":") + name(b)));
  }
}

}  // namespace ringwalk::cli
