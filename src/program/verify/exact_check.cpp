#include "program/verify/exact_check.hpp"

#include "program/verify/stand_ins.hpp"

namespace ringwalk {

ExactCheck check_exactly(const Design& design, const Ranks& world) {
  if (design.grid().mesh()) return check_mesh(design, world);
  const RingPlan plan = scalar_stand_in(design).plans().front();
  return check_rings(plan, Implied(plan, world), world);
}

}  // namespace ringwalk
