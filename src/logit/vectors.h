#ifndef MIGRATA_LOGIT_VECTORS_H_
#define MIGRATA_LOGIT_VECTORS_H_

// The model's loops over rows of pairs, in vector instructions. None has a
// remainder loop: each reads and writes up to kPadding values past the `n` it
// is given, so its arrays come from padded().

#include <algorithm>
#include <cstddef>
#include <vector>

#include "support/aligned.h"

namespace migrata::logit {

inline constexpr std::size_t kPadding = 24;

inline std::vector<double> padded(std::size_t n, double fill = 0.0) {
  std::vector<double> values(n + kPadding, fill);
  return values;
}

// Compiles to memset, which assign() does not.
inline void set_zeros(Aligned& values, std::size_t n) {
  values.resize(n + kPadding);
  std::fill(values.begin(), values.end(), 0.0);
}

// One zone's pair terms, both ways, and its own factors.
struct SweptZone {
  const double* const* outward;
  const double* const* inward;
  double population, push, pull;
};

// The pairs of one or two zones with `size` other zones, both ways. The odds of
// a move are the origin's push times the destination's pull over exp(exponent),
// where the exponent is `shift` plus the pair terms times their slopes. It must
// lie in [0, 300], and push times pull below 1e100.
struct Sweep {
  std::size_t size;
  std::size_t terms;
  bool symmetric;
  const double* slopes;
  double shift;
  // Two zones at once halve the traffic to the arrays below.
  bool both;
  SweptZone first, second;
  // The other zones'.
  const double* pushes;
  const double* pulls;
  // Running sums for each other zone: people who move to it, over its pull;
  // and the probability of moving from it, over its push.
  double* arrivals;
  double* departures;
};
void sweep_rows(const Sweep& sweep);

// out = a * x + b
void affine(const double* x, double a, double b, double* out, std::size_t n);
// out += x * y
void add_product(const double* x, const double* y, double* out, std::size_t n);
// x = 1 / (1 + exp(-x))
void logistic(double* x, std::size_t n);
// For probabilities v: first = weight * dv, and second = weight * cell * d2v,
// the derivatives being by the log odds.
void logistic_slopes(const double* v, const double* weight, const double* cell,
                     double* first, double* second, std::size_t n);
// out = constant + moved * log(p) + stayed * log(1 - p), for p in (0, 1)
void binomial_terms(const double* p, const double* moved, const double* stayed,
                    const double* constant, double* out, std::size_t n);
// For each of the `n` columns of a table with `rows` rows `stride` apart: the
// value `rank` places from its least (`sign` 1) or greatest (-1), interpolated
// as by R's quantile(). The cost grows with `rank`, which is below kMostRank.
inline constexpr std::size_t kMostRank = 48;
void column_quantiles(const double* table, std::size_t rows, std::size_t stride,
                      double rank, double sign, double* out, std::size_t n);
// Adds the `count`th draw of x to running means, sums of squared deviations,
// maxima, and sums of exp(x - maximum).
void add_draw(const double* x, double count, double* mean, double* squares,
              double* peak, double* mass, std::size_t n);

}  // namespace migrata::logit

#endif  // MIGRATA_LOGIT_VECTORS_H_
