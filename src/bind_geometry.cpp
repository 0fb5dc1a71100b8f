#include <cmath>

#include "bind.h"
#include "geometry/distance.h"

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_distances(const Rcpp::NumericVector& x,
                                  const Rcpp::NumericVector& y, bool degrees) {
  migrata::require_intact(x.size() == y.size(), "zones");
  const migrata::Points points(migrata::view(x), migrata::view(y), degrees);
  const int n = static_cast<int>(points.size());
  Rcpp::NumericMatrix result = migrata::new_matrix(n, n);
  const migrata::Span<double> matrix = migrata::writable(result);
  migrata::run_engine("Measuring distances", [&](migrata::Context& context) {
    migrata::fill_distances(context, points, matrix);
  });
  return result;
}

// x[rows, columns], or its transpose, as doubles and in a single copy.
// A missing value on the diagonal becomes zero.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_arrange_distances(SEXP x,
                                          const Rcpp::IntegerVector& rows,
                                          const Rcpp::IntegerVector& columns,
                                          bool transposed) {
  const auto height = static_cast<std::size_t>(Rf_nrows(x));
  migrata::require_intact(rows.size() == columns.size() &&
                              (TYPEOF(x) == INTSXP || TYPEOF(x) == REALSXP),
                          "distances");
  const auto from =
      migrata::require_within(migrata::view(rows), 1, Rf_nrows(x), "distances");
  const auto to = migrata::require_within(migrata::view(columns), 1,
                                          Rf_ncols(x), "distances");
  const int* const whole = TYPEOF(x) == INTSXP ? INTEGER(x) : nullptr;
  const double* const real = whole != nullptr ? nullptr : REAL(x);
  const auto value = [&](std::size_t i, std::size_t j) -> double {
    const std::size_t cell = (to[j] - 1) * height + (from[i] - 1);
    if (whole == nullptr) return real[cell];
    return whole[cell] == NA_INTEGER ? NA_REAL : whole[cell];
  };
  const std::size_t n = from.size();
  Rcpp::NumericMatrix result = migrata::new_matrix(rows.size(), rows.size());
  const migrata::Span<double> out = migrata::writable(result);
  migrata::run_engine("Ordering distances", [&](migrata::Context& context) {
    for (std::size_t j = 0; j < n; ++j) {
      context.check();
      for (std::size_t i = 0; i < n; ++i) {
        out[j * n + i] = transposed ? value(j, i) : value(i, j);
      }
      if (std::isnan(out[j * n + j])) out[j * n + j] = 0;
    }
  });
  return result;
}
