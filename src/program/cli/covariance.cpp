#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "program/cli/commands.hpp"
#include "program/cli/model_columns.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/model/spectrum/term.hpp"

namespace ringwalk::cli {
namespace {

// As (pair, colatitude).
std::vector<std::vector<double>> mode_variances(const Field& field,
                                                std::span<const ChannelPair> pairs, int m,
                                                const std::vector<double>& colatitudes) {
  if (!std::ranges::all_of(colatitudes, [](double t) { return t > 0 && t < std::numbers::pi; }))
    throw InputError("with --mode the angles are colatitudes, strictly between 0 and 180 degrees");
  std::vector variances(pairs.size(), std::vector<double>(colatitudes.size()));
  for (const SpectrumTerm& term : field.spectrum.terms()) {
    if (!field.components.empty() || (term.pairs && term.pairs->fields > 1))
      throw InputError("--mode takes layers of one shape, but not cross, polarised or winds");
    const std::vector<double> own = term.mode_variance(m, colatitudes);
    for (std::size_t p = 0; p < pairs.size(); ++p) {
      const double factor = layer_covariance(field, term, pairs[p][0].layer, pairs[p][1].layer);
      for (std::size_t i = 0; i < own.size(); ++i) variances[p][i] += factor * own[i];
    }
  }
  return variances;
}

}  // namespace

Status run(const Context& context, const CovarianceArguments& arguments) {
  const Field field = context.load(arguments.config).design.field();
  std::vector<double> degrees = arguments.angles;
  const int inset = arguments.mode ? 1 : 0;
  for (int angle = inset; arguments.angles.empty() && angle <= 180 - inset; ++angle)
    degrees.push_back(angle);
  std::vector<double> radians = degrees;
  for (double& angle : radians) angle = angle / 180 * std::numbers::pi;

  std::string table = arguments.mode ? "colatitude_deg" : "angle_deg";
  context.world.on_root([&] {
    const ModelColumns columns(context, field, arguments.layer, field.components,
                               arguments.mode ? "variance" : "covariance");
    const auto values = arguments.mode
                            ? mode_variances(field, columns.pairs, *arguments.mode, radians)
                            : model_covariances(field, columns.pairs, radians);
    table += columns.headings + "\n";
    for (std::size_t i = 0; i < degrees.size(); ++i) {
      table += fmt::format("{}", degrees[i]);
      for (const std::vector<double>& column : values) table += fmt::format(",{:.16e}", column[i]);
      table += '\n';
    }
  });
  context.print(table);
  return Status::done;
}

}  // namespace ringwalk::cli
