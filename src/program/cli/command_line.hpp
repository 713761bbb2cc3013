// Parses the command line. docs/commands.md is the reference.
#pragma once

#include <optional>
#include <string>
#include <variant>

#include "program/cli/commands.hpp"

namespace ringwalk::cli {

/// The answer to --help or --version.
struct Information {
  std::string text;
};

struct CommandLine {
  std::variant<Information, GenerateArguments, SpectrumArguments, CovarianceArguments,
               VerifyArguments, BenchArguments, PlanArguments, PlotArguments, ExportArguments>
      command;
  bool quiet = false;
  std::optional<std::string> vector_target;
};

/// Throws InputError on bad usage.
CommandLine parse_command_line(int argc, const char* const* argv);

}  // namespace ringwalk::cli
