// The kernels, random streams and threads, against closed forms.

#include <algorithm>
#include <cmath>

#include "check.h"
#include "geometry/distance.h"
#include "support/maths.h"
#include "support/parallel.h"
#include "support/random.h"
#include "support/simd.h"
#include "support/special.h"

namespace migrata::tests {
namespace {

void test_kernels() {
  // An odd length, so that each path has a remainder.
  Doubles x(1001), powers(x.size()), logs(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = static_cast<double>(i);
  simd::exp_scaled(x, -0.5, powers);
  simd::log(powers, logs);
  double worst = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    worst = std::max({worst, std::abs(powers[i] / std::exp(-0.5 * x[i]) - 1),
                      std::abs(logs[i] + 0.5 * x[i]) / (1 + x[i])});
  }
  expect_near("the error of exp and log", worst, 0, 1e-15);
  expect_near("a sum", simd::sum(x), 500500);
  expect_near("a dot product", simd::dot(x, x), 1000.0 * 1001 * 2001 / 6);
  expect_near("the largest value", simd::largest(x), 1000);
  simd::multiply(x, x, logs);
  simd::axpy(-1, x, logs);
  expect_near("x^2 - x", logs.back(), 999000);
}

void test_maths() {
  namespace own = maths::own;
  double worst = 0;
  for (int k = -3000; k <= 3000; ++k) {
    const double x = 0.2137 * k + 0.01;
    const double y = std::exp(x);
    worst = std::max({worst, std::abs(own::exp(x) / y - 1),
                      std::abs(own::log(y) / std::log(y) - 1),
                      std::abs(own::log1p(y) / std::log1p(y) - 1)});
  }
  expect_near("the error of our own exp, log and log1p", worst, 0, 1e-15);
  expect_near("a power", own::pow(0.25, 1.5), 0.125, 1e-16);
  expect_near("exp(log(0))", own::exp(own::log(0)), 0);
  expect_near("exp(log1p(-1))", own::exp(own::log1p(-1)), 0);
  expect_near("a normal score", normal_quantile(0.975), 1.959963984540054,
              1e-14);
  expect_near("a far one", normal_quantile(1e-10), -6.361340902404056, 1e-14);
}

void test_random() {
  // The first output of xoshiro256++ is rotate(s0 + s3, 23) + s0.
  Random known(Random::State{1, 2, 3, 4});
  expect_near("a known draw", static_cast<double>(known.bits()), 41943041);
  Random random(1, 0);
  Doubles means(4);
  constexpr int kDraws = 40000;
  for (int i = 0; i < kDraws; ++i) {
    means[0] += random.normal() / kDraws;
    means[1] += random.gamma(2.5) / kDraws;
    means[2] += random.poisson(30) / kDraws;
    means[3] += random.binomial(1000, 0.3) / kDraws;
  }
  // Four standard errors.
  expect_near("the normal mean", means[0], 0, 0.02);
  expect_near("the gamma mean", means[1], 2.5, 0.032);
  expect_near("the Poisson mean", means[2], 30, 0.11);
  expect_near("the binomial mean", means[3], 300, 0.29);
}

void test_threads(const Context& context) {
  Doubles slots(1000);
  parallel_for(context, slots.size(), [&](std::size_t i) { slots[i] += 1; });
  expect_near("the tasks run", simd::sum(slots), 1000);
  double caught = 0;
  try {
    parallel_for(context, 10, [](std::size_t) { throw Error("on purpose"); });
  } catch (const Error&) {
    caught = 1;
  }
  expect_near("the errors passed on", caught, 1);
}

}  // namespace

void test_support(Context& context) {
  test_kernels();
  test_maths();
  test_random();
  test_threads(context);
  const Doubles lon{0, 90}, lat{0, 0};
  expect_near("a quarter of the equator", Points(lon, lat, true).distance(0, 1),
              10007.557, 1e-3);
}

}  // namespace migrata::tests
