#ifndef MIGRATA_CITY_MULTINOMIAL_H_
#define MIGRATA_CITY_MULTINOMIAL_H_

#include <vector>

#include "support/context.h"
#include "support/random.h"
#include "support/span.h"

namespace migrata::city {

// An exact multinomial draw for each of `trials`, all with the same `weights`.
// The result holds draw after draw within each category.
std::vector<double> draw_multinomials(const Context& context,
                                      Span<const double> trials,
                                      Span<const double> weights,
                                      Random& random);

}  // namespace migrata::city

#endif  // MIGRATA_CITY_MULTINOMIAL_H_
