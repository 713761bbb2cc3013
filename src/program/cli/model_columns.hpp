// The columns that `spectrum` and `covariance` print: pairs of layers and components.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "program/cli/context.hpp"
#include "ringwalk/model/covariance.hpp"

namespace ringwalk::cli {

struct ModelColumns {
  /// With a `layer`, only its pairs with every layer. `components` are the names to use for them,
  /// and `scalar` is the heading of a field without layers or components.
  ModelColumns(const Context& context, const Field& field, const std::optional<std::string>& layer,
               const std::vector<std::string>& components, const std::string& scalar);

  std::vector<ChannelPair> pairs;
  std::string headings;  ///< each after a comma
};

}  // namespace ringwalk::cli
