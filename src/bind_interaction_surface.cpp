#include "bind_interaction.h"
#include "interaction/surface.h"
#include "support/random.h"

using namespace migrata::bind_interaction;

namespace {

using migrata::Fields;
using Rcpp::Named;

// A model's coefficients and factors, as R's interaction_surface() holds them.
struct Factors {
  Factors(const Fields& list, const Space& space)
      : coefficients(as_coefficients(list, space.n, space.design)),
        row_logs(list.doubles("row_logs", space.n)),
        column_logs(list.doubles("column_logs", space.n)),
        row_parts(list.integers("row_parts", space.n)),
        column_parts(list.integers("column_parts", space.n)) {}

  core::Surface over(const core::System& system, const Space& space) const {
    return {system,     coefficients, row_logs,    column_logs,
            space.gaps, row_parts,    column_parts};
  }

  core::Coefficients coefficients;
  migrata::Span<const double> row_logs, column_logs;
  migrata::Span<const int> row_parts, column_parts;
};

Space space_of(const Fields& surface) {
  return {surface.list("space"), surface.list("settings")};
}

}  // namespace

// The flows from some origins, with those in the rows and NA where unknown.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_surface_matrix(const Rcpp::List& surface,
                                       const Rcpp::List& ends) {
  Space space = space_of(surface);
  const Factors factors(surface, space);
  const auto from = Fields(ends).indices("origins", 1, space.n);
  const auto to = Fields(ends).indices("destinations", 1, space.n);
  const bool transposed = Fields(surface).flag("transposed");
  Rcpp::NumericMatrix result = migrata::new_matrix(from.size(), to.size());
  const auto flows = migrata::writable(result);
  const double missing = NA_REAL;
  migrata::run_engine("Predicting flows", [&](migrata::Context& context) {
    space.prepare(context, true);
    const core::System system(space.distances, space.design);
    if (transposed) {
      fill_block(context, factors.over(system, space), to, from, from.size(), 1,
                 flows);
    } else {
      fill_block(context, factors.over(system, space), from, to, 1, from.size(),
                 flows);
    }
    if (space.gaps.unused()) return;
    std::replace_if(
        flows.begin(), flows.end(), [](double x) { return std::isnan(x); },
        missing);
  });
  return result;
}

// The cells of at least `least`, or else those with migrants in `counts`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_surface_cells(const Rcpp::List& surface, double least,
                             SEXP counts) {
  Space space = space_of(surface);
  const Factors factors(surface, space);
  std::optional<core::Flows> flows;
  if (Rf_isNull(counts) == FALSE) flows = as_flows(counts, space.n);
  core::Listing list;
  migrata::run_engine("Predicting flows", [&](migrata::Context& context) {
    space.prepare(context, true);
    const core::System system(space.distances, space.design);
    list = list_cells(context, factors.over(system, space), least,
                      flows ? &*flows : nullptr);
  });
  std::vector<int> rows, sizes;
  core::Vector values;
  for (int j = 0; j < space.n; ++j) {
    for (const int row : list.rows[j]) rows.push_back(row + 1);
    values.insert(values.end(), list.values[j].begin(), list.values[j].end());
    sizes.push_back(static_cast<int>(list.rows[j].size()));
  }
  return Rcpp::List::create(Named("rows") = rows, Named("sizes") = sizes,
                            Named("values") = values,
                            Named("row_sums") = list.row_sums,
                            Named("column_sums") = list.column_sums);
}

// Sums over the observed pairs in each band of distance.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_surface_bands(const Rcpp::List& surface,
                             const Rcpp::List& baseline,
                             const Rcpp::List& counts, int bands) {
  Space space = space_of(surface);
  const Factors factors(surface, space);
  const Factors frictionless(baseline, space);
  const core::Flows flows = as_flows(counts, space.n);
  core::Bands sums;
  migrata::run_engine("Adding up distances", [&](migrata::Context& context) {
    space.prepare(context);
    const core::System system(space.distances, space.design);
    sums = sum_bands(context, factors.over(system, space),
                     frictionless.over(system, space), flows, bands);
  });
  return Rcpp::List::create(Named("expected") = sums.expected,
                            Named("travelled") = sums.expected_distance,
                            Named("observed") = sums.observed,
                            Named("fitted") = sums.fitted);
}

// Poisson counts with the given means; NaN stays NaN.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_interaction_draw(const Rcpp::NumericVector& means,
                                         double seed, int task) {
  Rcpp::NumericVector result = Rcpp::clone(means);
  const auto counts = migrata::writable(result);
  migrata::run_engine("Simulating flows", [&](migrata::Context& context) {
    migrata::Random random(migrata::as_seed(seed), task);
    for (double& count : counts) {
      context.check();
      if (count > 0) count = random.poisson(count);
    }
  });
  return result;
}
