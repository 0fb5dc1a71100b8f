#include "logit/vectors.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "support/simd_pack.h"

namespace migrata::logit {
namespace {

static_assert(kPadding >= 3 * simd::kMostLanes);

#define MIGRATA_KERNELS "logit/kernels.h"
#include "support/simd_each.h"

}  // namespace

void sweep_rows(const Sweep& sweep) { MIGRATA_DISPATCH(sweep_rows)(sweep); }

void affine(const double* x, double a, double b, double* out, std::size_t n) {
  MIGRATA_DISPATCH(affine)(x, a, b, out, n);
}

void add_product(const double* x, const double* y, double* out, std::size_t n) {
  MIGRATA_DISPATCH(add_product)(x, y, out, n);
}

void logistic(double* x, std::size_t n) { MIGRATA_DISPATCH(logistic)(x, n); }

void logistic_slopes(const double* v, const double* weight, const double* cell,
                     double* first, double* second, std::size_t n) {
  MIGRATA_DISPATCH(logistic_slopes)(v, weight, cell, first, second, n);
}

void binomial_terms(const double* p, const double* moved, const double* stayed,
                    const double* constant, double* out, std::size_t n) {
  MIGRATA_DISPATCH(binomial_terms)(p, moved, stayed, constant, out, n);
}

void column_quantiles(const double* table, std::size_t rows, std::size_t stride,
                      double rank, double sign, double* out, std::size_t n) {
  MIGRATA_DISPATCH(column_quantiles)(table, rows, stride, rank, sign, out, n);
}

void add_draw(const double* x, double count, double* mean, double* squares,
              double* peak, double* mass, std::size_t n) {
  MIGRATA_DISPATCH(add_draw)(x, count, mean, squares, peak, mass, n);
}

}  // namespace migrata::logit
