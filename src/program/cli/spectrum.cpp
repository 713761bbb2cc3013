#include <fmt/format.h>

#include <algorithm>

#include "program/cli/commands.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/spectrum/term.hpp"

namespace ringwalk::cli {
namespace {

// Every band in full, and walked parts as far as a Matérn fit holds.
std::int64_t last_degree(const Design& design) {
  const std::int64_t fitted =
      2 *
      std::min((design.points ? design.points->rings() : design.grid).resolution(), limits::m_max);
  std::int64_t last = 0;
  for (const SpectrumTerm& term : design.spectrum.terms()) {
    const auto* band = std::get_if<Band>(&term.shape);
    last = std::max({last, term.lmin, band != nullptr ? std::ssize(*band->power) - 1 : fitted});
  }
  return last;
}

}  // namespace

Status run(const Context& context, const SpectrumArguments& arguments) {
  const Design design = context.load(arguments.config).design;
  std::string table = "l,Cl\n";
  context.world.on_root([&] {
    const std::int64_t last = arguments.lmax.value_or(last_degree(design));
    for (std::int64_t l = 0; l <= last; ++l)
      table += fmt::format("{},{:.16e}\n", l, design.spectrum.power(static_cast<double>(l)));
  });
  context.print(table);
  return Status::done;
}

}  // namespace ringwalk::cli
