#ifndef MIGRATA_INTERACTION_BALANCING_H_
#define MIGRATA_INTERACTION_BALANCING_H_

// Iterative proportional fitting with Anderson acceleration.

#include <functional>

#include "interaction/arrays.h"

namespace migrata::interaction {

// The passes over the matrix that a fit has made, and may make.
struct Budget {
  int used = 0;
  int limit = 0;
  bool spent() const { return used >= limit; }
};

// Adjusts the rows' log factors until row_sums(logs), which must first match
// the columns, is within a relative `tolerance` of every positive total or the
// budget is spent. The last call of row_sums() is at the `logs` returned.
// Returns the largest relative error left.
double match_rows(Span<const double> totals, double tolerance, Budget& budget,
                  const std::function<Vector(const Vector& logs)>& row_sums,
                  Vector& logs);

}  // namespace migrata::interaction

#endif  // MIGRATA_INTERACTION_BALANCING_H_
