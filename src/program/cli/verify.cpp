#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>
#include <numbers>

#include "program/cli/commands.hpp"
#include "program/cli/progress.hpp"
#include "program/verify/exact_check.hpp"
#include "program/verify/field_check.hpp"
#include "program/verify/sampled_check.hpp"
#include "program/verify/time_check.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/plan/modes.hpp"

namespace ringwalk::cli {
namespace {

struct Findings {
  ExactCheck exact;
  std::optional<TimeCheck> time{};
  std::optional<SampledCheck> sampled{};
  std::optional<FieldCheck> fields{};
  bool passed = false;
};

double degrees(const Comparison& c) { return c.angle * 180 / std::numbers::pi; }

Findings examine(const Context& context, const Config& config, const VerifyArguments& arguments) {
  const Communicator& world = context.world;
  // The covariance in question is that of the Gaussian field beneath the distribution.
  Design whole = config.design;
  whole.make_raw();
  const bool several = whole.layers || !whole.components.empty();
  const Design design = several ? scalar_stand_in(whole) : whole;

  Findings findings{check_exactly(design, Implied(design, world), world)};
  auto& [exact, time, sampled, fields, passed] = findings;
  const std::int64_t first_step = config.ensemble().steps.begin;
  if (design.step_hours) time = check_time(whole, first_step);
  if (several) fields = check_fields(whole);

  if (arguments.samples > 0) {
    std::vector<PixelPair> pairs;
    for (const Comparison& c : exact.pairs) pairs.push_back(c.pair);
    const Sampling sampling{{config.samples.begin, config.samples.begin + arguments.samples},
                            first_step,
                            sampled_lags(design)};
    Pipeline pipeline(design, world, {sampling.samples}, config.sharing);
    Progress progress(context, sampling.maps());
    sampled = check_by_sampling(pipeline, sampling, pairs, exact.parts,
                                [&](double made) { progress.update(made); });
    if (several) {
      sampled->add(
          sample_fields(whole, Axes(whole).ensemble(sampling.samples, {first_step, first_step + 1}),
                        world, config.sharing));
    }
  }
  passed = exact.passed(design) && (!time || time->passed()) && (!sampled || sampled->passed()) &&
           (!fields || fields->passed()) &&
           (!arguments.tolerance || exact.worst().error <= *arguments.tolerance);
  return findings;
}

std::string as_json(const Design& design, const VerifyArguments& arguments,
                    const Findings& findings) {
  const auto& [exact, time, sampled, fields, passed] = findings;
  nlohmann::ordered_json report{{"passed", passed},
                                {"max_relative_error", exact.worst().error},
                                {"variance", exact.variance},
                                {"spectrum_fit_error", design.fit_error()},
                                {"advice", exact.advice(design)},
                                {"m_max", design.m_max},
                                {"roughness", nullptr}};
  if (exact.roughness) {
    const auto& [rings, error] = *exact.roughness;
    const auto latitude = [&](std::int64_t ring) { return design.grid.rings()[ring].latitude; };
    report["roughness"] = {{"relative_error", error},
                           {"rings", {rings.north, rings.south}},
                           {"latitudes", {latitude(rings.north), latitude(rings.south)}}};
  }
  if (fields) {
    report["fields"] = {{"factor_error", fields->factor_error}, {"spin_error", nullptr}};
    if (fields->spin_error) report["fields"]["spin_error"] = *fields->spin_error;
  }
  if (time) {
    report["time"]["max_error"] = time->largest_error();
    for (const auto& [terms, hours, error] : time->parts) {
      report["time"]["parts"].push_back(
          {{"parts", terms}, {"timescale_hours", hours}, {"max_error", error}});
    }
  }
  if (sampled) {
    report["sampling"] = {{"samples", arguments.samples},
                          {"seed", design.seed},
                          {"max_deviation", sampled->largest_deviation},
                          {"threshold", sampled->threshold}};
    if (time) report["sampling"]["lags"] = sampled_lags(design);
  }
  for (std::size_t i = 0; i < exact.pairs.size(); ++i) {
    const Comparison& c = exact.pairs[i];
    auto& pair = report["pairs"][i] = {{"region", c.pair.region},
                                       {"rings", {c.pair.a.ring, c.pair.b.ring}},
                                       {"pixels", {c.pair.a.index, c.pair.b.index}},
                                       {"angle_deg", degrees(c)},
                                       {"model", c.model},
                                       {"generator", c.implied}};
    if (sampled) pair["sampled"] = sampled->covariances[i];
  }
  return report.dump(1) + "\n";
}

std::string as_text(const Design& design, const VerifyArguments& arguments,
                    const Findings& findings) {
  const auto& [exact, time, sampled, fields, passed] = findings;
  std::string text = fmt::format(
      "Largest error in the covariance of {} pairs of pixels, relative to the variance {:.6g}:\n",
      exact.pairs.size(), exact.variance);
  for (const std::string_view region : {"equator", "meridian", "poles", "neighbours"}) {
    const Comparison* worst = nullptr;
    for (const Comparison& c : exact.pairs) {
      if (c.pair.region == region && (worst == nullptr || c.error > worst->error)) worst = &c;
    }
    if (worst != nullptr)
      text += fmt::format("  {:10} {:.1e}  at {:.4g} degrees apart\n", region, worst->error,
                          degrees(*worst));
  }
  if (exact.roughness) {
    text += fmt::format(
        "Roughness: at worst, {}{}.\n", describe_roughness(design.grid, *exact.roughness),
        exact.too_rough(design) ? fmt::format(", and {:g}% is allowed", 100 * allowed_roughness)
                                : "");
  }
  if (design.fit_error() > 0)
    text += fmt::format("The fit to C_l is within {:.2f}%.\n", 100 * design.fit_error());
  text += fmt::format("Setting to lower it: {}.\n", exact.advice(design));
  if (!exact.explained()) text += "The error is more than the modes above m_max can account for.\n";
  if (arguments.tolerance) text += fmt::format("The tolerance is {:g}.\n", *arguments.tolerance);
  if (fields) text += fields->describe();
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
        arguments.samples, design.seed, lags, sampled->largest_deviation, sampled->threshold);
  }
  return text + (passed ? "PASSED\n" : "FAILED\n");
}

}  // namespace

Status run(const Context& context, const VerifyArguments& arguments) {
  if (arguments.tolerance && !(*arguments.tolerance > 0))
    throw InputError("--tolerance takes a positive number, such as 1e-6");
  const Config config = context.load(arguments.config);
  if (config.design.points) return verify_points(context, config, arguments);
  const Findings findings = examine(context, config, arguments);
  context.print((arguments.json ? as_json : as_text)(config.design, arguments, findings));
  return findings.passed ? Status::done : Status::failed;
}

}  // namespace ringwalk::cli
