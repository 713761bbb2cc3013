#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <numbers>

#include "program/cli/commands.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/spectrum/term.hpp"

namespace ringwalk::cli {
namespace {

std::vector<double> mode_variances(const Spectrum& spectrum, int m,
                                   const std::vector<double>& colatitudes) {
  if (!std::ranges::all_of(colatitudes, [](double t) { return t > 0 && t < std::numbers::pi; }))
    throw InputError("with --mode the angles are colatitudes, strictly between 0 and 180 degrees");
  std::vector<double> variances(colatitudes.size());
  for (const SpectrumTerm& term : spectrum.terms()) {
    std::ranges::transform(variances, term.mode_variance(m, colatitudes), variances.begin(),
                           std::plus());
  }
  return variances;
}

}  // namespace

Status run(const Context& context, const CovarianceArguments& arguments) {
  const Spectrum spectrum = context.load(arguments.config).design.spectrum;
  std::vector<double> degrees = arguments.angles;
  const int inset = arguments.mode ? 1 : 0;
  for (int angle = inset; arguments.angles.empty() && angle <= 180 - inset; ++angle)
    degrees.push_back(angle);
  std::vector<double> radians = degrees;
  for (double& angle : radians) angle = angle / 180 * std::numbers::pi;

  std::string table = arguments.mode ? "colatitude_deg,variance\n" : "angle_deg,covariance\n";
  context.world.on_root([&] {
    const auto values = arguments.mode ? mode_variances(spectrum, *arguments.mode, radians)
                                       : spectrum.covariance(radians);
    for (std::size_t i = 0; i < values.size(); ++i)
      table += fmt::format("{},{:.16e}\n", degrees[i], values[i]);
  });
  context.print(table);
  return Status::done;
}

}  // namespace ringwalk::cli
