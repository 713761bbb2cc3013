// The two exceptions that the library throws. Public header.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace ringwalk {

/// A request that cannot be met. The message says why, and what to change.
class InputError : public std::invalid_argument {
 public:
  explicit InputError(const std::string& message) : std::invalid_argument(message) {}
  InputError(std::string key, const std::string& message)
      : std::invalid_argument(message), key_(std::move(key)) {}

  /// The config key at fault, such as "modes.m_max". It is empty if no one key is at fault.
  [[nodiscard]] const std::string& key() const noexcept { return key_; }

 private:
  std::string key_;
};

/// A failure while carrying out a valid request.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace ringwalk
