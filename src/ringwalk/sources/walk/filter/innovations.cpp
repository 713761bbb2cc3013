#include "ringwalk/sources/walk/filter/innovations.hpp"

#include <algorithm>

namespace ringwalk {

Innovations::Innovations(std::span<const Transitions> summands) : summands_(summands) {
  for (const Transitions& summand : summands) size_ += summand.order();
  factor_.resize(static_cast<std::size_t>(size_) * size_);
  scratch_.resize(factor_.size());
  k_.resize(size_);
}

void Innovations::next(const Lanes& tau, std::span<Lanes> gains) {
  in_row_.clear();
  for (const Transitions& c : summands_) in_row_.push_back({c.order(), c.a(row_), c.b(row_)});
  ++row_;
  gains[0] = kalman_update({in_row_, size_, factor_.data(), scratch_.data(), k_.data()}, tau);

  auto out = gains.begin() + 1;
  auto k = k_.begin();
  for (const auto& [order, a, b] : in_row_) {
    out = std::copy_n(a, order * order, out);
    out = std::copy_n(k, order, out);
    k += order;
  }
}

}  // namespace ringwalk
