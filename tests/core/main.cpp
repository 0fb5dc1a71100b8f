// Runs every test on each vector path that this processor has.

#include <cmath>
#include <cstdio>
#include <string>

#include "check.h"
#include "support/simd.h"

namespace {

int passed = 0;
int failed = 0;

}  // namespace

void migrata::tests::expect_near(const char* what, double found,
                                 double expected, double tolerance) {
  const bool near = std::abs(found - expected) <= tolerance;
  ++(near ? passed : failed);
  if (!near) std::printf("%s is %.17g, not %.17g\n", what, found, expected);
}

int main() {
  namespace simd = migrata::simd;
  for (const std::string path : {"portable", "avx2", "avx512"}) {
    simd::limit_path(path);
    if (path != simd::path_name(simd::current_path())) continue;
    std::printf("Path: %s\n", path.c_str());
    migrata::Context context(2);
    migrata::tests::test_support(context);
    migrata::tests::test_engines(context);
  }
  std::printf("%d passed, %d failed\n", passed, failed);
  return failed == 0 ? 0 : 1;
}
