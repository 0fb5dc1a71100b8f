#include <algorithm>
#include <vector>

#include "bind.h"
#include "paths/fit.h"
#include "paths/ranges.h"
#include "paths/survey.h"
#include "support/parallel.h"

namespace {

namespace paths = migrata::paths;
using migrata::Span;

// The columns of one of R's matrices, readable from any thread.
template <typename T>
struct Columns {
  T* data;
  std::size_t rows;
  std::size_t count;

  explicit Columns(SEXP matrix)
      : data(REAL(matrix)), rows(Rf_nrows(matrix)), count(Rf_ncols(matrix)) {}
  Span<T> operator[](std::size_t column) const {
    return {data + column * rows, rows};
  }
  Span<T> all() const { return {data, rows * count}; }
};
using Input = Columns<const double>;
using Output = Columns<double>;

Input field(const Rcpp::List& list, const char* name) {
  return Input(static_cast<SEXP>(list[name]));
}

// R's paths_problem(): a column per population.
struct Populations {
  Input childhood, lower, upper;
  paths::Graph graph;
  std::vector<paths::Ratio> ratios;

  explicit Populations(const Rcpp::List& problem)
      : childhood(field(problem, "childhood")),
        lower(field(problem, "lower")),
        upper(field(problem, "upper")),
        graph{childhood.rows},
        ratios(read(problem)) {}
  std::vector<paths::Ratio> read(const Rcpp::List& forms) const {
    return paths::read_ratios(graph, field(forms, "numerator").all(),
                              field(forms, "denominator").all());
  }
  paths::Evidence operator[](std::size_t i) const {
    return {graph, ratios, childhood[i], lower[i], upper[i]};
  }
};

}  // namespace

// A column per population: the seven fit measures, then the transitions.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_paths_fit(const Rcpp::List& problem, int starts,
                                  double tolerance) {
  const Populations populations(problem);
  const Input value = field(problem, "value");
  const Input error_sd = field(problem, "error_sd");
  const Input prior = field(problem, "prior");
  const paths::ErrorSupport support(field(problem, "support").all(),
                                    field(problem, "support_weights").all());
  constexpr std::size_t kMeasures = 7;
  Rcpp::NumericMatrix result(kMeasures + prior.rows, prior.count);
  std::fill(result.begin(), result.end(), NA_REAL);
  const Output columns(result);
  migrata::run_engine("Fitting paths", [&](migrata::Context& context) {
    context.expect(columns.count);
    migrata::parallel_for(context, columns.count, [&](std::size_t i) {
      const paths::Solution best = paths::fit(
          context, {populations[i], value[i], error_sd[i], prior[i], support},
          starts, tolerance);
      const double measures[kMeasures] = {best.transition_divergence,
                                          best.error_divergence,
                                          best.stationarity,
                                          best.violation,
                                          static_cast<double>(best.agreeing),
                                          static_cast<double>(best.converged),
                                          static_cast<double>(best.impossible)};
      std::copy(best.transitions.begin(), best.transitions.end(),
                std::copy_n(measures, kMeasures, columns[i].begin()));
      context.advance();
    });
  });
  return result;
}

// A column per population: each target's minimum, maximum and gap in turn.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_paths_ranges(const Rcpp::List& problem,
                                     const Rcpp::List& targets,
                                     const Rcpp::NumericMatrix& known,
                                     bool markov, double tolerance, int nodes) {
  const Populations populations(problem);
  const std::vector<paths::Ratio> goals = populations.read(targets);
  const Input known_paths(known);
  const paths::RangeOptions options{markov, tolerance,
                                    static_cast<std::size_t>(nodes)};
  Rcpp::NumericMatrix result(3 * goals.size(), known_paths.count);
  const Output columns(result);
  migrata::run_engine("Bounding paths", [&](migrata::Context& context) {
    context.expect(2 * goals.size() * columns.count);
    migrata::parallel_for(context, columns.count, [&](std::size_t i) {
      const paths::Vector start(known_paths[i].begin(), known_paths[i].end());
      double* out = columns[i].data();
      for (const paths::Range& range :
           paths::find_ranges(context, populations[i], goals, start, options)) {
        *out++ = range.minimum;
        *out++ = range.maximum;
        *out++ = range.gap;
      }
    });
  });
  return result;
}

// The rows that conflict in the problem's first population, counted from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_paths_conflict(const Rcpp::List& problem) {
  const Populations populations(problem);
  std::vector<std::size_t> rows;
  migrata::run_engine("Finding the conflict", [&](migrata::Context& context) {
    rows = paths::find_conflict(context, populations[0]);
  });
  for (std::size_t& row : rows) ++row;
  return Rcpp::IntegerVector(rows.begin(), rows.end());
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_paths_resample(const Rcpp::NumericMatrix& clusters,
                                       const Rcpp::IntegerVector& strata,
                                       const Rcpp::IntegerVector& replicates,
                                       double seed, double part) {
  const Input totals(clusters);
  const Span<const int> sizes = migrata::view(strata);
  const Span<const int> tasks = migrata::view(replicates);
  Rcpp::NumericMatrix result(totals.rows, tasks.size());
  const Output columns(result);
  migrata::run_engine("Resampling clusters", [&](migrata::Context& context) {
    migrata::parallel_for(context, tasks.size(), [&](std::size_t i) {
      migrata::Random random(migrata::as_seed(seed), tasks[i],
                             migrata::as_seed(part));
      paths::resample_clusters(random, totals.all(), sizes, columns[i]);
    });
  });
  return result;
}

// Counts by path for clusters whose expected shares are the columns of
// `shares`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_paths_simulate(const Rcpp::NumericMatrix& shares,
                                       double size, double correlation,
                                       double seed, double part) {
  const Input expected(shares);
  Rcpp::NumericMatrix result(expected.rows, expected.count);
  const Output columns(result);
  migrata::run_engine("Simulating a survey", [&](migrata::Context& context) {
    migrata::parallel_for(context, columns.count, [&](std::size_t i) {
      migrata::Random random(migrata::as_seed(seed), i, migrata::as_seed(part));
      paths::simulate_cluster(random, expected[i], size, correlation,
                              columns[i]);
    });
  });
  return result;
}
