// `verify` on a grid of points.
#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "program/cli/commands.hpp"
#include "program/verify/field_check.hpp"
#include "program/verify/point_check.hpp"
#include "program/verify/time_check.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/plan/close_pairs.hpp"

namespace ringwalk::cli {
namespace {

std::string point_advice(const Design& design, const PointCheck& check) {
  if (design.walks.empty()) return "none is needed: the field has a band limit";
  const double spacing = earth_radius_km * design.points->walks->spacing();
  const PointPair& pair = check.roughest();
  const double needed = pair.angle > 0 ? resolution_km_for(design.spectrum, pair.angle) : spacing;
  const double finer = with_three_digits(0.75 * std::min(needed, spacing), std::floor);
  if (finer < limits::finest_resolution_km)
    return "there is none within the limit on resolution_km";
  return fmt::format("lower grid.resolution_km from {} to {}", *design.grid.resolution_km(), finer);
}

}  // namespace

Status verify_points(const Context& context, const Config& config,
                     const VerifyArguments& arguments) {
  require_pixels(config);
  Design design = config.design;
  design.make_raw();
  const PointCheck check = check_points_exactly(design, context.world);
  const PointPair& pair = check.roughest();
  const double error = std::max(check.variance_error(), check.interpolation_error);
  bool passed = check.passed() && (!arguments.tolerance || error <= *arguments.tolerance);

  nlohmann::ordered_json report{{"passed", passed},
                                {"max_relative_error", error},
                                {"variance", design.spectrum.variance()},
                                {"spectrum_fit_error", design.fit_error()},
                                {"advice", point_advice(design, check)},
                                {"m_max", design.m_max},
                                {"roughness", nullptr},
                                {"variance_error", check.variance_error()},
                                {"interpolation_error", check.interpolation_error}};
  std::string text =
      fmt::format("At {} of the points and their nearest neighbours, the closest two among them:\n",
                  check.pairs.size());
  if (!design.walks.empty()) {
    text += fmt::format("  The variance {:.6g} is right to {:.1e}, and {:g} is allowed.\n",
                        design.spectrum.variance(), check.variance_error(),
                        PointCheck::allowed_variance_error);
  }
  if (!design.walks.empty() && pair.angle > 0) {
    report["roughness"] = {{"relative_error", pair.roughness},
                           {"points", pair.points},
                           {"distance_km", earth_radius_km * pair.angle}};
    text += fmt::format(
        "  At worst, the mean squared difference of points {} and {}, {:.4g} km apart, is {:.2f}% "
        "too {}, and {:g}% is allowed.\n",
        pair.points[0], pair.points[1], earth_radius_km * pair.angle,
        100 * std::abs(pair.roughness), pair.roughness < 0 ? "small" : "large",
        100 * allowed_point_roughness);
  }
  if (!design.bands.empty()) {
    text += fmt::format(
        "  What has a band limit is interpolated to {:.1e} of the standard deviation (rms).\n",
        check.interpolation_error);
  }
  text += fmt::format("Setting to lower it: {}.\n", point_advice(design, check));

  if (design.layers || !design.components.empty()) {
    const FieldCheck fields = check_fields(design);
    passed = passed && fields.passed();
    report["fields"] = {{"factor_error", fields.factor_error}, {"spin_error", nullptr}};
    text += fields.describe();
  }
  const std::int64_t step = config.ensemble().steps.begin;
  if (design.step_hours) {
    const TimeCheck time = check_time(design, step);
    passed = passed && time.passed();
    report["time"]["max_error"] = time.largest_error();
    text += fmt::format("The correlation in time is within {:.1e} of exp(-t/timescale).\n",
                        time.largest_error());
  }
  if (arguments.samples > 0) {
    const Range samples{config.samples.begin, config.samples.begin + arguments.samples};
    const SampledCheck sampled =
        sample_points(design, check, Axes(design).ensemble(samples, {step, step + 1}),
                      context.world, config.sharing);
    passed = passed && sampled.passed();
    report["sampling"] = {{"samples", arguments.samples},
                          {"seed", design.seed},
                          {"max_deviation", sampled.largest_deviation},
                          {"threshold", sampled.threshold}};
    text += fmt::format(
        "{} samples with seed {}: the largest deviation is {:.1f} sigma, and chance allows "
        "{:.1f}.\n",
        arguments.samples, design.seed, sampled.largest_deviation, sampled.threshold);
  }
  report["passed"] = passed;
  context.print(arguments.json ? report.dump(1) + "\n" : text + (passed ? "PASSED\n" : "FAILED\n"));
  return passed ? Status::done : Status::failed;
}

}  // namespace ringwalk::cli
