#include "program/cli/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <set>

#include "program/io/units.hpp"

namespace ringwalk::cli {
namespace {

// A launcher gives its ranks a pipe for stderr and copies that to its own, so ask about the latter.
bool stderr_is_terminal() {
  if (isatty(STDERR_FILENO) != 0) return true;
  const auto link = [](const char* name) {
    std::error_code ignored;
    return std::filesystem::read_symlink(fmt::format("/proc/{}/{}", getppid(), name), ignored);
  };
  const std::set<std::string> launchers{"orterun", "prterun", "prte", "mpirun", "mpiexec"};
  const std::string device = link("fd/2");
  return launchers.contains(link("exe").stem()) &&
         (device.starts_with("/dev/pts/") || device.starts_with("/dev/tty"));
}

}  // namespace

Progress::Progress(const Context& context, std::int64_t total, std::int64_t before)
    : visible_(context.speaks()),
      terminal_(visible_ && stderr_is_terminal()),
      total_(static_cast<double>(total)),
      before_(static_cast<double>(before)),
      next_report_(terminal_ ? 0 : 2) {}

Progress::~Progress() {
  if (terminal_) std::fputs("\r\033[K", stderr);
}

void Progress::update(double made) {
  const double elapsed = clock_.seconds();
  if (!visible_ || elapsed < next_report_ || made <= 0) return;
  next_report_ = elapsed + (terminal_ ? 0.1 : std::clamp(elapsed, 5.0, 300.0));

  const double done = before_ + made;
  const double rate = made / elapsed;
  const std::string status = fmt::format(
      "{:3.0f}%  {:.0f}/{:.0f} maps  {:.{}f} maps/s  {} left", std::floor(100 * done / total_),
      std::floor(done), total_, rate, rate < 100 ? 2 : 0, format_duration((total_ - done) / rate));
  constexpr std::size_t width = 20;
  const std::string bar(static_cast<std::size_t>(width * done / total_), '#');
  std::fputs(
      (terminal_ ? fmt::format("\r[{:.<{}}] {}\033[K", bar, width, status) : status + "\n").c_str(),
      stderr);
}

}  // namespace ringwalk::cli
