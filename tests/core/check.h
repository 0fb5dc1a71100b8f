#ifndef MIGRATA_TESTS_CHECK_H_
#define MIGRATA_TESTS_CHECK_H_

#include <vector>

#include "support/context.h"

namespace migrata::tests {

using Doubles = std::vector<double>;
using Integers = std::vector<int>;

// Counts a pass if `found` is within `tolerance` of `expected`.
void expect_near(const char* what, double found, double expected,
                 double tolerance = 0.0);

void test_support(Context& context);
void test_engines(Context& context);

}  // namespace migrata::tests

#endif  // MIGRATA_TESTS_CHECK_H_
