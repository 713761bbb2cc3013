#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>
#include <numbers>

#include "program/cli/commands.hpp"
#include "program/cli/progress.hpp"
#include "program/verify/exact_check.hpp"
#include "program/verify/field_check.hpp"
#include "program/verify/sampled_check.hpp"
#include "program/verify/spin_check.hpp"
#include "program/verify/stand_ins.hpp"
#include "program/verify/time_check.hpp"
#include "ringwalk/error.hpp"

namespace ringwalk::cli {
namespace {

using Json = nlohmann::ordered_json;

struct Findings {
  ExactCheck exact;
  std::optional<double> factor_error{};
  std::optional<SpinCheck> spin{};
  std::optional<TimeCheck> time{};
  std::optional<SampledCheck> sampled{};
  bool passed = false;
};

double degrees(const Comparison& c) { return c.angle * 180 / std::numbers::pi; }

Findings examine(const Context& context, const Config& config, const VerifyArguments& arguments) {
  const Communicator& world = context.world;
  const Design design = gaussian_stand_in(config.design);
  const Field& field = design.field();
  const bool several = field.layers || !field.components.empty();
  const std::int64_t first_step = config.ensemble().steps.begin;

  Findings findings{check_exactly(design, world)};
  auto& [exact, factor, spin, time, sampled, passed] = findings;
  if (several) factor = factor_error(design);
  if (!field.components.empty()) spin = check_spin(design, config.seed, exact, world);
  if (field.step_hours) time = check_time(design, first_step);
  if (arguments.samples > 0) {
    const Sampling sampling{{config.samples.begin, config.samples.begin + arguments.samples},
                            first_step,
                            sampled_lags(design),
                            config.seed,
                            config.sharing};
    Progress progress(context, sampling.maps());
    sampled = check_by_sampling(scalar_stand_in(design), sampling, exact, world,
                                [&](double made) { progress.update(made); });
    if (several) sampled->add(sample_fields(design, sampling, exact.probes[0][0], world));
  }
  passed = exact.passed() && factor.value_or(0) <= allowed_factor_error &&
           (!spin || spin->passed()) && (!time || time->passed()) &&
           (!sampled || sampled->passed()) &&
           (!arguments.tolerance || exact.largest_error() <= *arguments.tolerance);
  return findings;
}

// Says which pixels these are, in the grid's own terms.
Json named(const Grid& grid, const TwoPixels& pixels) {
  if (grid.mesh()) return {{"points", pixels}};
  const Pixel a = pixel_at(grid, pixels[0]);
  const Pixel b = pixel_at(grid, pixels[1]);
  return {{"rings", {a.ring, b.ring}},
          {"pixels", {a.index, b.index}},
          {"latitudes", {grid.rings()[a.ring].latitude, grid.rings()[b.ring].latitude}}};
}

std::string as_json(const Config& config, const VerifyArguments& arguments,
                    const Findings& findings) {
  const Design& design = config.design;
  const auto& [exact, factor, spin, time, sampled, passed] = findings;
  Json report{{"passed", passed},           {"max_relative_error", exact.largest_error()},
              {"variance", exact.variance}, {"spectrum_fit_error", design.fit_error()},
              {"advice", exact.advice},     {"m_max", design.m_max()},
              {"roughness", nullptr}};
  if (exact.roughness) {
    report["roughness"] = {{"relative_error", exact.roughness->error},
                           {"distance_km", earth_radius_km * exact.roughness->angle}};
    report["roughness"].update(named(design.grid(), exact.roughness->pixels));
  }
  if (exact.interpolation_error) {
    report["variance_error"] = exact.worst().error;
    report["interpolation_error"] = *exact.interpolation_error;
  }
  if (factor) report["fields"] = {{"factor_error", *factor}, {"spin_error", nullptr}};
  if (spin) report["fields"]["spin_error"] = spin->error;
  if (time) {
    report["time"]["max_error"] = time->largest_error();
    for (const auto& [terms, hours, error] : time->parts) {
      report["time"]["parts"].push_back(
          {{"parts", terms}, {"timescale_hours", hours}, {"max_error", error}});
    }
  }
  if (sampled) {
    report["sampling"] = {{"samples", arguments.samples},
                          {"seed", config.seed},
                          {"max_deviation", sampled->largest_deviation},
                          {"threshold", sampled->threshold}};
    if (time) report["sampling"]["lags"] = sampled_lags(design);
  }
  for (std::size_t i = 0; const Comparison& c : exact.pairs) {
    Json& pair = report["pairs"][i] = {{"region", c.region},
                                       {"angle_deg", degrees(c)},
                                       {"model", c.model},
                                       {"generator", c.implied}};
    pair.update(named(design.grid(), c.pixels));
    if (sampled) pair["sampled"] = sampled->covariances[i];
    ++i;
  }
  return report.dump(1) + "\n";
}

std::string as_text(const Config& config, const VerifyArguments& arguments,
                    const Findings& findings) {
  const Design& design = config.design;
  const auto& [exact, factor, spin, time, sampled, passed] = findings;
  const bool on_points = design.grid().mesh() != nullptr;
  std::string text =
      fmt::format("Largest error in the {} {} {}, relative to the variance {:.6g}:\n",
                  on_points ? "variance at" : "covariance of", exact.pairs.size(),
                  on_points ? "points" : "pairs of pixels", exact.variance);
  for (const std::string_view region : {"variance", "equator", "meridian", "poles", "neighbours"}) {
    const Comparison* worst = nullptr;
    for (const Comparison& c : exact.pairs) {
      if (c.region == region && (worst == nullptr || c.error > worst->error)) worst = &c;
    }
    if (worst != nullptr)
      text += fmt::format("  {:10} {:.1e}  at {:.4g} degrees apart\n", region, worst->error,
                          degrees(*worst));
  }
  if (exact.roughness)
    text += fmt::format("Roughness: at worst, {}.\n", exact.roughness->description);
  if (exact.interpolation_error > 0) {
    text += fmt::format(
        "What has a band limit is interpolated to {:.1e} of the standard deviation (rms).\n",
        *exact.interpolation_error);
  }
  if (design.fit_error() > 0)
    text += fmt::format("The fit to C_l is within {:.2f}%.\n", 100 * design.fit_error());
  text += fmt::format("Setting to lower it: {}.\n", exact.advice);
  if (!exact.explained())
    text += "The error is more than the method's approximations can account for.\n";
  if (arguments.tolerance) text += fmt::format("The tolerance is {:g}.\n", *arguments.tolerance);
  if (factor)
    text += fmt::format("The correlations between layers and between fields are within {:.1e}.\n",
                        *factor);
  if (spin) {
    text += fmt::format(
        "Maps with a spin are their a_lm's sum to {:.1e} of their standard deviation.\n",
        spin->error);
  }
  if (time) {
    text += fmt::format("The correlation in time is within {:.1e} of exp(-t/timescale).\n",
                        time->largest_error());
  }
  if (sampled) {
    const std::string lags =
        time ? fmt::format(", also {} steps later", fmt::join(sampled_lags(design), " and ")) : "";
    text += fmt::format(
        "{} samples with seed {}{}: the largest deviation is {:.1f} sigma, and chance allows "
        "{:.1f}.\n",
        arguments.samples, config.seed, lags, sampled->largest_deviation, sampled->threshold);
  }
  return text + (passed ? "PASSED\n" : "FAILED\n");
}

}  // namespace

Status run(const Context& context, const VerifyArguments& arguments) {
  if (arguments.tolerance && !(*arguments.tolerance > 0))
    throw InputError("--tolerance takes a positive number, such as 1e-6");
  const Config config = context.load(arguments.config);
  require_pixels(config);
  const Findings findings = examine(context, config, arguments);
  context.print((arguments.json ? as_json : as_text)(config, arguments, findings));
  return findings.passed ? Status::done : Status::failed;
}

}  // namespace ringwalk::cli
