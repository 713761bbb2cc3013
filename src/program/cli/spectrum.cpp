#include <fmt/format.h>

#include <algorithm>

#include "program/cli/commands.hpp"
#include "program/cli/model_columns.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/model/spectrum/term.hpp"

namespace ringwalk::cli {
namespace {

// Every band in full, and walked parts as far as a Matérn fit holds.
std::int64_t last_degree(const Design& design) {
  const std::int64_t fitted = 2 * std::min(design.plans().front().grid.resolution(), limits::m_max);
  std::int64_t last = 0;
  for (const SpectrumTerm& term : design.field().spectrum.terms()) {
    last = std::max({last, term.lmin, term.lmax().value_or(fitted)});
  }
  return last;
}

std::vector<std::string> field_names(const Field& field) {
  if (field.components.empty()) return {};
  if (field.spin(0) > 0) return {"psi", "chi"};
  return {"T", "E", "B"};
}

}  // namespace

Status run(const Context& context, const SpectrumArguments& arguments) {
  const Design design = context.load(arguments.config).design;
  std::string table;
  context.world.on_root([&] {
    const ModelColumns columns(context, design.field(), arguments.layer,
                               field_names(design.field()), "Cl");
    table = "l" + columns.headings + "\n";
    const std::int64_t last = arguments.lmax.value_or(last_degree(design));
    for (std::int64_t l = 0; l <= last; ++l) {
      table += std::to_string(l);
      for (const auto& [a, b] : columns.pairs)
        table += fmt::format(",{:.16e}", model_power(design.field(), a, b, static_cast<double>(l)));
      table += '\n';
    }
  });
  context.print(table);
  return Status::done;
}

}  // namespace ringwalk::cli
