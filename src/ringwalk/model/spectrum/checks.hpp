// The checks that the factories and the modifiers of a Spectrum share. `key` is the setting's name
// in a config.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "ringwalk/model/spectrum/term.hpp"

namespace ringwalk {

[[noreturn]] void refuse_setting(const std::string& key, const std::string& reason);

void check_degree(const std::string& key, std::int64_t l);
void check_variance(const std::string& key, double variance);
void check_angles(std::span<const double> radians);

/// The terms that have any power. Refuses none, and a variance beyond the limits.
std::vector<SpectrumTerm> within_limits(const std::string& key, std::vector<SpectrumTerm> terms);

}  // namespace ringwalk
