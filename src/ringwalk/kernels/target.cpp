#include "ringwalk/kernels/target.hpp"

#include <fmt/format.h>
#include <hwy/targets.h>

#include "ringwalk/error.hpp"

namespace ringwalk {
namespace {

std::string name_of(std::int64_t target) {
  if (target == HWY_AVX3) return "avx512";
  if (target == HWY_AVX2) return "avx2";
  if (target == HWY_SCALAR || target == HWY_EMU128) return "portable";
  return hwy::TargetName(target);
}

}  // namespace

std::vector<std::string> vector_targets() {
  std::vector<std::string> names;
  for (const auto target : hwy::SupportedAndGeneratedTargets()) names.push_back(name_of(target));
  return names;
}

void use_vector_target(const std::string& name) {
  hwy::SetSupportedTargetsForTest(0);
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    if (name_of(target) == name) return hwy::SetSupportedTargetsForTest(target);
  }
  throw InputError(fmt::format("this processor cannot run the vector target '{}'; choose from {}",
                               name, fmt::join(vector_targets(), ", ")));
}

std::string current_vector_target() { return vector_targets().front(); }

}  // namespace ringwalk
