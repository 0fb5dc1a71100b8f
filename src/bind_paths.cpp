#include <algorithm>
#include <climits>
#include <numeric>
#include <vector>

#include "bind.h"
#include "paths/fit.h"
#include "paths/ranges.h"
#include "paths/survey.h"
#include "support/parallel.h"

namespace {

namespace paths = migrata::paths;
using migrata::Context;
using migrata::Fields;
using migrata::Span;

// Column `i` of a matrix with `rows` rows.
template <typename T>
Span<T> column(Span<T> matrix, std::size_t rows, std::size_t i) {
  return {matrix.data() + i * rows, rows};
}

std::vector<paths::Ratio> ratios_of(const paths::Graph& graph,
                                    const Fields& catalogue) {
  const Span<const double> above = catalogue.doubles("numerator");
  return paths::read_ratios(graph, above,
                            catalogue.doubles("denominator", above.size()));
}

// R's paths_problem(), whose matrices have a column per population.
struct Populations {
  Fields fields;
  paths::Graph graph{static_cast<std::size_t>(Rf_length(fields.raw("types")))};
  std::vector<paths::Ratio> ratios = ratios_of(graph, fields);
  std::size_t count = fields.doubles("childhood").size() / graph.types;

  Span<const double> at(const char* name, std::size_t rows,
                        std::size_t i) const {
    return column(fields.doubles(name, rows * count), rows, i);
  }
  paths::Evidence operator[](std::size_t i) const {
    return {graph, ratios, at("childhood", graph.types, i),
            at("lower", ratios.size(), i), at("upper", ratios.size(), i)};
  }
};

// A matrix of zeros, after body(context, i, column) has run on each column.
template <typename Body>
Rcpp::NumericMatrix fill_columns(const char* label, std::size_t rows,
                                 std::size_t columns, const Body& body) {
  Rcpp::NumericMatrix result(static_cast<int>(rows), static_cast<int>(columns));
  const Span<double> out = migrata::writable(result);
  migrata::run_engine(label, [&](Context& context) {
    context.expect(columns);
    migrata::parallel_for(context, columns, [&](std::size_t i) {
      body(context, i, column(out, rows, i));
      context.advance();
    });
  });
  return result;
}

}  // namespace

// A column per population: the seven fit measures, then the transitions.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_paths_fit(const Rcpp::List& problem) {
  const Populations all{problem};
  const std::size_t starts = all.fields.count("starts");
  const double tolerance = all.fields.number("tolerance");
  const Span<const double> points = all.fields.doubles("support");
  migrata::require_intact(!points.empty(), "support");
  std::vector<paths::Problem> problems;
  problems.reserve(all.count);
  for (std::size_t i = 0; i < all.count; ++i) {
    problems.push_back(
        {all[i],
         all.at("value", all.ratios.size(), i),
         all.at("error_sd", all.ratios.size(), i),
         all.at("prior", all.graph.transitions(), i),
         {points, all.fields.doubles("support_weights", points.size())}});
  }
  constexpr std::size_t kMeasures = 7;
  const auto solve = [&](Context& context, std::size_t i, Span<double> out) {
    const paths::Solution best =
        paths::fit(context, problems[i], starts, tolerance);
    const double measures[kMeasures] = {
        best.transition_divergence, best.error_divergence,
        best.stationarity,          best.violation,
        1.0 * best.agreeing,        1.0 * best.converged,
        1.0 * best.impossible};
    std::fill(out.begin(), out.end(), NA_REAL);
    std::copy(best.transitions.begin(), best.transitions.end(),
              std::copy_n(measures, kMeasures, out.begin()));
  };
  return fill_columns("Fitting paths", kMeasures + all.graph.transitions(),
                      all.count, solve);
}

// A column per population: each target's minimum, maximum and gap in turn.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_paths_ranges(const Rcpp::List& problem,
                                     const Rcpp::List& targets,

                                     bool markov, double tolerance, int nodes) {
  const Populations all{problem};
  const std::vector<paths::Ratio> goals = ratios_of(all.graph, targets);
  const paths::RangeOptions options{markov, tolerance,
                                    static_cast<std::size_t>(nodes)};
  std::vector<paths::Evidence> evidence(all.count);
  std::vector<paths::Vector> starts(all.count);
  for (std::size_t i = 0; i < all.count; ++i) {
    evidence[i] = all[i];
    const auto known = all.at("known", all.graph.paths(), i);
    starts[i].assign(known.begin(), known.end());
  }
  const auto bound = [&](Context& context, std::size_t i, Span<double> ends) {
    double* out = ends.data();
    for (const auto& [minimum, maximum, gap] :
         paths::find_ranges(context, evidence[i], goals, starts[i], options)) {
      for (const double value : {minimum, maximum, gap}) *out++ = value;
    }
  };
  return fill_columns("Bounding paths", 3 * goals.size(), all.count, bound);
}

// The rows that conflict in the problem's first population, counted from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_paths_conflict(const Rcpp::List& problem) {
  const Populations all{problem};
  const paths::Evidence first = all[0];
  std::vector<std::size_t> rows;
  migrata::run_engine("Finding the conflict", [&](Context& context) {
    rows = paths::find_conflict(context, first);
  });
  for (std::size_t& row : rows) ++row;
  return Rcpp::IntegerVector(rows.begin(), rows.end());
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_paths_resample(const Rcpp::List& design, int rows,
                                       const Rcpp::IntegerVector& replicates,
                                       double seed) {
  const Fields fields(design);
  const Span<const int> sizes = fields.indices("strata", 2, INT_MAX);
  const Span<const double> totals = fields.doubles(
      "totals",
      rows * std::accumulate(sizes.begin(), sizes.end(), std::size_t{0}));
  const std::size_t stream = fields.count("stream");
  const Span<const int> tasks = migrata::view(replicates);
  const auto draw = [&](Context&, std::size_t i, Span<double> out) {
    migrata::Random random(migrata::as_seed(seed), tasks[i], stream);
    paths::resample_clusters(random, totals, sizes, out);
  };
  return fill_columns("Resampling clusters", rows, tasks.size(), draw);
}

// Counts by path for clusters whose expected shares are the columns of
// `shares`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_paths_simulate(const Rcpp::NumericMatrix& shares,
                                       double size, double correlation,
                                       double seed, double part) {
  const Span<const double> expected = migrata::view(shares);
  const auto draw = [&](Context&, std::size_t i, Span<double> out) {
    migrata::Random random(migrata::as_seed(seed), i, migrata::as_seed(part));
    paths::simulate_cluster(random, column(expected, out.size(), i), size,
                            correlation, out);
  };
  return fill_columns("Simulating a survey", shares.nrow(), shares.ncol(),
                      draw);
}
