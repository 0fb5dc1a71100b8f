// Passes over a matrix of flows that cost more in R than a model's own work.

#include <algorithm>
#include <vector>

#include "bind.h"
#include "city/scores.h"
#include "geometry/distance.h"
#include "support/parallel.h"
#include "support/simd.h"

using migrata::Context;
using migrata::Span;

// x[rows, rows], with a diagonal of zeros.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_city_reorder(const Rcpp::NumericMatrix& x,
                                     const Rcpp::IntegerVector& rows) {
  migrata::require_intact(x.nrow() == x.ncol(), "system");
  const auto from =
      migrata::require_within(migrata::view(rows), 1, x.nrow(), "system");
  const Span<const double> source = migrata::view(x);
  const std::size_t height = x.nrow();
  const std::size_t n = from.size();
  Rcpp::NumericMatrix result = migrata::new_matrix(n, n);
  const Span<double> target = migrata::writable(result);
  migrata::run_engine("Sorting the places", [&](Context& context) {
    migrata::parallel_blocks(context, n, 256,
                             [&](std::size_t first, std::size_t end) {
                               std::vector<double> column(height);
                               for (std::size_t j = first; j < end; ++j) {
                                 // Reading the column in order first lets the
                                 // processor prefetch it.
                                 std::copy_n(&source[(from[j] - 1) * height],
                                             height, column.begin());
                                 for (std::size_t i = 0; i < n; ++i)
                                   target[j * n + i] = column[from[i] - 1];
                                 target[j * n + j] = 0.0;
                               }
                             });
  });
  return result;
}

// The matrix of `pairs` (origin, destination, flow), with zeros elsewhere.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_city_spread(const Rcpp::List& pairs, int places) {
  const migrata::Fields fields(pairs);
  const auto flow = fields.doubles("flow");
  const auto origin = fields.indices("origin", 1, places, flow.size());
  const auto destination =
      fields.indices("destination", 1, places, flow.size());
  const std::size_t n = places;
  Rcpp::NumericMatrix result = migrata::new_matrix(n, n);
  const Span<double> target = migrata::writable(result);
  migrata::run_engine("Laying out the flows", [&](Context& context) {
    migrata::parallel_blocks(
        context, n, 256, [&](std::size_t first, std::size_t end) {
          std::fill_n(&target[first * n], (end - first) * n, 0.0);
        });
    for (std::size_t k = 0; k < flow.size(); ++k) {
      target[(destination[k] - 1) * n + origin[k] - 1] = flow[k];
    }
  });
  return result;
}

// The `logs` of the distances between `centres`, less their mean off the
// diagonal or any `centre` that is given; and that `centre`. The diagonal
// counts as a log of 0.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_city_log_distances(const Rcpp::List& centres) {
  const migrata::Fields fields(centres);
  const std::size_t n = fields.doubles("x").size();
  const migrata::Points points(fields.doubles("x"), fields.doubles("y", n),
                               fields.flag("degrees"));
  const bool given = fields.has("centre");
  double centre = given ? fields.number("centre") : 0.0;
  Rcpp::NumericMatrix result = migrata::new_matrix(n, n);
  const Span<double> logs = migrata::writable(result);
  migrata::run_engine("Measuring distances", [&](Context& context) {
    std::vector<double> sums(n);
    migrata::parallel_for(context, n, [&](std::size_t j) {
      const Span<double> column(&logs[j * n], n);
      points.measure(j, column);
      column[j] = 1.0;
      migrata::simd::log(column, column);
      sums[j] = migrata::simd::sum(column);
    });
    if (!given)
      centre = migrata::simd::sum(sums) / static_cast<double>(n * n - n);
    const std::vector<double> ones(n, 1.0);
    migrata::parallel_for(context, n, [&](std::size_t j) {
      migrata::simd::axpy(-centre, ones, {&logs[j * n], n});
    });
  });
  return Rcpp::List::create(Rcpp::Named("logs") = result,
                            Rcpp::Named("centre") = centre);
}

// Each row's sum of the values that are known, and then their number.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_city_row_sums(const Rcpp::NumericMatrix& x) {
  const Span<const double> values = migrata::view(x);
  const std::size_t n = x.nrow();
  Rcpp::NumericMatrix result(x.nrow(), 2);
  const Span<double> sums = migrata::writable(result);
  migrata::run_engine("Adding up the flows", [&](Context& context) {
    migrata::parallel_blocks(
        context, n, 1 + n / context.threads(),
        [&](std::size_t first, std::size_t end) {
          for (std::size_t at = 0; at < values.size(); at += n) {
            const Span<const double> part(&values[at + first], end - first);
            migrata::simd::add_known(part, {&sums[first], part.size()},
                                     {&sums[n + first], part.size()});
          }
        });
  });
  return result;
}

// How well each of the `expected` matrices predicts `observed`, as in
// city::score_flows().
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_city_scores(const Rcpp::NumericMatrix& observed,
                           const Rcpp::List& expected) {
  const std::size_t n = observed.nrow();
  migrata::require_intact(observed.ncol() == observed.nrow(), "flows");
  std::vector<migrata::city::Pairs<const double>> models;
  for (R_xlen_t k = 0; k < expected.size(); ++k) {
    const auto flows = migrata::Fields(expected).list_at(k);
    models.emplace_back(flows.doubles("flows", n * n), n);
  }
  const migrata::city::Pairs<const double> truth(migrata::view(observed), n);
  migrata::city::Scores scores;
  migrata::run_engine("Scoring the models", [&](Context& context) {
    scores = migrata::city::score_flows(context, truth, models);
  });
  return Rcpp::List::create(Rcpp::Named("zones") = scores.zones,
                            Rcpp::Named("products") = scores.products);
}
