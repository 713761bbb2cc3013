// The commands, each with the arguments that the command line gives it. All are collective.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "program/cli/context.hpp"
#include "program/io/map_reader.hpp"

namespace ringwalk::cli {

enum class Status { done = 0, failed = 1, bad_input = 2, stopped = 3 };

struct GenerateArguments {
  ConfigSource config;
  std::optional<std::string> output;
  bool overwrite = false;
  bool resume = false;
};
Status run(const Context& context, const GenerateArguments& arguments);

struct SpectrumArguments {
  ConfigSource config;
  std::optional<std::int64_t> lmax;
  std::optional<std::string> layer;
};
Status run(const Context& context, const SpectrumArguments& arguments);

struct CovarianceArguments {
  ConfigSource config;
  std::vector<double> angles;
  std::optional<int> mode;
  std::optional<std::string> layer;
};
Status run(const Context& context, const CovarianceArguments& arguments);

struct VerifyArguments {
  ConfigSource config;
  std::int64_t samples = 0;
  std::optional<double> tolerance;
  bool json = false;
};
Status run(const Context& context, const VerifyArguments& arguments);

struct BenchArguments {
  ConfigSource config;
  bool floor = false;
  bool json = false;
};
Status run(const Context& context, const BenchArguments& arguments);

struct PlanArguments {
  ConfigSource config;
  std::optional<int> ranks;
  bool json = false;
};
Status run(const Context& context, const PlanArguments& arguments);

/// One map of a file, and the file to make of it.
struct Conversion {
  std::string input;
  std::string output;
  MapChoice maps;
  bool overwrite = false;
};

struct PlotArguments {
  Conversion files;
  std::optional<std::string> projection;
  std::optional<std::pair<double, double>> centre;
  std::optional<std::pair<double, double>> range;
  int width = 1200;
};
Status run(const Context& context, const PlotArguments& arguments);

struct ExportArguments {
  Conversion files;
  bool nested = false;
};
Status run(const Context& context, const ExportArguments& arguments);

}  // namespace ringwalk::cli
