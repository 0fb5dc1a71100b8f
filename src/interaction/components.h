#ifndef MIGRATA_INTERACTION_COMPONENTS_H_
#define MIGRATA_INTERACTION_COMPONENTS_H_

#include <vector>

#include "interaction/system.h"

namespace migrata::interaction {

// How the observed totals tie rows and columns together.
struct Support {
  // The part of each row, then of each column, numbered from 0; -1 for an empty
  // one. The factors of one part say nothing about another's.
  std::vector<int> part;
  int parts = 0;
  // Covered cells that are zero in every table with the observed totals. If
  // there are any, no finite factors reproduce both margins.
  std::vector<Cell> forced_zeros;
};

Support find_support(const Context& context, const System& system,
                     const Flows& flows, const Observed& seen);

}  // namespace migrata::interaction

#endif  // MIGRATA_INTERACTION_COMPONENTS_H_
