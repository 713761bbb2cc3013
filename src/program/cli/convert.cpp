#include "program/cli/convert.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>

#include "program/io/posix_file.hpp"
#include "ringwalk/error.hpp"

namespace ringwalk::cli {

Status convert(const Context& context, const Conversion& files, const Converter& write) {
  context.world.on_root([&] {
    const MapReader maps(files.input);
    const Progression chosen = maps.choose(files.maps);
    if (std::filesystem::exists(files.output)) {
      if (!std::filesystem::is_regular_file(files.output) ||
          std::filesystem::equivalent(files.input, files.output)) {
        throw InputError(files.output +
                         ": is the input, a folder or a device; name another output");
      }
      if (!files.overwrite)
        throw InputError(files.output + ": exists already; pass --overwrite to replace it");
    }
    const std::string target = follow_links(files.output);
    check_folder(target);

    const std::string draft = fmt::format("{}.{}.new", target, getpid());
    try {
      write(draft, maps, chosen);
      PosixFile file(draft, O_WRONLY);
      file.sync();
      if (!file.rename(target, files.overwrite)) throw RunError("another program is writing it");
    } catch (const RunError& error) {
      unlink(draft.c_str());
      throw RunError(fmt::format("{}: cannot write it: {}", files.output, error.what()));
    } catch (...) {
      unlink(draft.c_str());
      throw;
    }
  });
  context.say("wrote " + files.output);
  return Status::done;
}

}  // namespace ringwalk::cli
