#include "program/cli/command_line.hpp"

#include <CLI/CLI.hpp>
#include <memory>
#include <sstream>

#include "ringwalk/error.hpp"
#include "ringwalk/input/config/scalars.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::cli {
namespace {

// Whole numbers are spelt as in a config: 1e3 is allowed, and 010 is ten.
CLI::Validator whole(std::uint64_t least, std::uint64_t most) {
  return {[=](std::string& text) {
            config::Node node{config::Node::Kind::scalar, "", "", text, {}};
            try {
              if (read_whole(node, "it", most) < least)
                return "it must be at least " + std::to_string(least);
            } catch (const InputError& error) {
              return std::string(error.what());
            }
            text = node.text;
            return std::string();
          },
          ""};
}

const CLI::Validator& non_empty() {
  static const CLI::Validator check(
      [](const std::string& text) { return text.empty() ? "it is empty" : ""; }, "");
  return check;
}

void add_config(CLI::App& app, ConfigSource& source) {
  app.add_option("CONFIG", source.path, "The YAML file that describes the run")->required();
  app.add_option("--set", source.assignments,
                 "Change one setting, as in --set grid.nlat=64; repeatable")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

void add_layer(CLI::App& app, std::optional<std::string>& layer) {
  app.add_option("--layer", layer,
                 "Print only the columns that involve this layer (a name, or a number from 0)");
}

void add_conversion(CLI::App& app, Conversion& files) {
  app.add_option("FILE", files.input, "A file that 'ringwalk generate' wrote")->required();
  app.add_option("-o,--output", files.output, "The file to write")->required()->check(non_empty());
  app.add_option("--sample", files.maps.sample, "The sample's number (default: the first)")
      ->transform(whole(0, limits::first_sample + limits::sample_count));
  app.add_option("--time", files.maps.step,
                 "The time step's number (default: the first; a GIF shows all steps)")
      ->type_name("STEP")
      ->transform(whole(0, limits::first_sample + limits::sample_count));
  app.add_option("--layer", files.maps.layer,
                 "The layer's name, or its number from 0 (default: 0)");
  app.add_option("--component", files.maps.component,
                 "T, Q, U, u or v (default: export writes all; plot draws T, or wind arrows)");
  app.add_flag("--overwrite", files.overwrite, "Replace the output if it exists");
}

void add_options(CLI::App& app, GenerateArguments& a) {
  add_config(app, a.config);
  app.add_option("-o,--output", a.output, "The file to write, in place of output.path")
      ->check(non_empty());
  app.add_flag("--overwrite", a.overwrite, "Replace the output, once the new one is complete");
  app.add_flag("--resume", a.resume, "Continue an unfinished run, if there is one");
}

void add_options(CLI::App& app, CovarianceArguments& a) {
  add_config(app, a.config);
  app.add_option("--angles", a.angles, "Angles in degrees, as in 0,0.5,10 (default: every degree)")
      ->delimiter(',')
      ->allow_extra_args(false);
  app.add_option("--mode", a.mode,
                 "Print the variance of azimuthal mode m at each colatitude instead")
      ->transform(whole(0, 10'000));
  add_layer(app, a.layer);
}

void add_options(CLI::App& app, SpectrumArguments& a) {
  add_config(app, a.config);
  app.add_option("--lmax", a.lmax,
                 "The last degree (default: the band limit, or else twice the ring count)")
      ->transform(whole(0, 2 * limits::m_max));
  add_layer(app, a.layer);
}

void add_options(CLI::App& app, VerifyArguments& a) {
  add_config(app, a.config);
  app.add_option("--samples", a.samples, "Also draw this many samples, and test their covariance")
      ->transform(whole(1, limits::sample_count));
  app.add_option("--tolerance", a.tolerance,
                 "Also fail if the largest relative error is above this");
  app.add_flag("--json", a.json, "Print JSON");
}

void add_options(CLI::App& app, BenchArguments& a) {
  add_config(app, a.config);
  app.add_flag("--floor", a.floor, "Also time the least work a map needs: noise, FFT and store");
  app.add_flag("--json", a.json, "Print JSON");
}

void add_options(CLI::App& app, PlanArguments& a) {
  add_config(app, a.config);
  app.add_option("--ranks", a.ranks, "The rank count to plan for (default: this run's)")
      ->transform(whole(1, 1'000'000));
  app.add_flag("--json", a.json, "Print JSON");
}

void add_options(CLI::App& app, PlotArguments& a) {
  add_conversion(app, a.files);
  app.add_option("--projection", a.projection,
                 "The map projection (default: mollweide, or a close-up of a regional grid)")
      ->transform(CLI::IsMember({"mollweide", "orthographic", "plate-carree"}, CLI::ignore_case,
                                [](std::string name) {
                                  std::ranges::replace(name, '_', '-');
                                  return name;
                                }));
  app.add_option("--centre,--center", a.centre, "The centre of the picture, in degrees")
      ->type_name("LAT,LON")
      ->delimiter(',');
  app.add_option("--range", a.range, "The values at the ends of the colour bar")
      ->type_name("LOW,HIGH")
      ->delimiter(',');
  app.add_option("--width", a.width, "The picture's width in pixels (default: 1200)")
      ->transform(whole(200, 8192));
}

void add_options(CLI::App& app, ExportArguments& a) {
  add_conversion(app, a.files);
  app.add_flag("--nested", a.nested, "Write the pixels in NESTED order, not RING");
}

template <class Arguments>
void add_command(CLI::App& app, CommandLine& line, const std::string& name,
                 const std::string& purpose) {
  const auto arguments = std::make_shared<Arguments>();
  add_options(*app.add_subcommand(name, purpose)->callback([arguments, &line] {
    line.command = *arguments;
  }),
              *arguments);
}

}  // namespace

CommandLine parse_command_line(int argc, const char* const* argv) {
  CommandLine line;
  CLI::App app(
      "Draws isotropic Gaussian random fields on the sphere. Runs alone, or under mpirun or srun.",
      "ringwalk");
  app.set_version_flag("--version", "ringwalk " RINGWALK_VERSION);
  app.add_flag("-q,--quiet", line.quiet, "Print only results and errors");
  app.add_option(
      "--vector", line.vector_target,
      "The instruction set: avx512, avx2, neon or portable (default: the best available)");
  app.fallthrough()->require_subcommand(0, 1);

  add_command<GenerateArguments>(app, line, "generate", "Write the maps to a file");
  add_command<SpectrumArguments>(app, line, "spectrum", "Print the model's C_l as CSV");
  add_command<CovarianceArguments>(app, line, "covariance", "Print the model's covariance as CSV");
  add_command<VerifyArguments>(app, line, "verify", "Compute the error of the maps' covariance");
  add_command<BenchArguments>(app, line, "bench", "Time the maps, without writing them");
  add_command<PlanArguments>(app, line, "plan",
                             "Check a config, and predict memory, file size and time");
  add_command<PlotArguments>(app, line, "plot", "Draw one map as a PNG, or a series as a GIF");
  add_command<ExportArguments>(app, line, "export", "Write one HEALPix map as FITS");
  try {
    app.parse(argc, argv);
    if (app.get_subcommands().empty()) throw CLI::RequiredError("A command");
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    app.exit(request, text);
    line.command = Information{text.str()};
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see 'ringwalk --help'");
  }
  return line;
}

}  // namespace ringwalk::cli
