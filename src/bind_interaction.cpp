#include "bind_interaction.h"

#include "interaction/goodness.h"
#include "interaction/inference.h"

namespace migrata::bind_interaction {

Space::Space(const Fields& space, const Fields& settings)
    : n(static_cast<int>(space.count("n"))),
      room(space.count("room")),
      keep(space.flag("keep")),
      distances(as_distances(space.list("distances"), n,
                             space.has("within") ? space.doubles("within", n)
                                                 : Span<const double>())) {
  if (settings.text("decay") != "power")
    design.decay = core::Decay::kExponential;
  if (settings.text("calibrate") == "likelihood") {
    design.calibration = core::Calibration::kLikelihood;
  }
  design.diagonal = space.has("within");
  if (space.has("gaps")) {
    counts_ = as_flows(space.list("gaps"), n);
    unlisted_ = space.list("gaps").flag("unlisted");
  }
  if (space.has("zeros")) zeros_ = as_flows(space.list("zeros"), n);
  const Fields covariates = space.list("covariates");
  design.covariates.resize(covariates.size());
  for (std::size_t k = 0; k < covariates.size(); ++k) {
    const Fields given = covariates.list_at(k);
    core::Covariate& covariate = design.covariates[k];
    if (given.has("by_row")) {
      covariate.rows = given.doubles("by_row", n);
    } else if (given.has("by_column")) {
      covariate.columns = given.doubles("by_column", n);
    } else {
      covariate.cells = as_flows(given, n);
    }
  }
}

void Space::prepare(const Context& context, bool cover_gaps) {
  if (counts_) {
    (cover_gaps ? gaps : design.unobserved) =
        core::Mask(context, *counts_, unlisted_);
  }
  if (zeros_) design.impossible = core::Mask(context, *zeros_, false);
}

}  // namespace migrata::bind_interaction

using namespace migrata::bind_interaction;

namespace {

using migrata::Fields;
using migrata::view;
using Rcpp::Named;

core::Constraint as_constraint(const Fields& settings) {
  if (settings.text("constraint") == "doubly") return core::Constraint::kBoth;
  return settings.text("constraint") == "none" ? core::Constraint::kTotal
                                               : core::Constraint::kColumns;
}

core::Variance as_variance(const Fields& settings) {
  if (settings.text("errors") == "robust") return core::Variance::kLeftOut;
  return settings.text("errors") == "sandwich" ? core::Variance::kResidual
                                               : core::Variance::kPoisson;
}

Rcpp::List from_cells(const std::vector<core::Cell>& cells) {
  std::vector<int> rows, columns;
  for (const core::Cell& cell : cells) {
    rows.push_back(cell.first + 1);
    columns.push_back(cell.second + 1);
  }
  return Rcpp::List::create(Named("rows") = rows, Named("columns") = columns);
}

Rcpp::List from_errors(const core::FlowErrors& sums) {
  return Rcpp::List::create(
      Named("pairs") = sums.pairs, Named("observed") = sums.observed,
      Named("fitted") = sums.fitted, Named("common") = sums.common,
      Named("squared_error") = sums.squared_error,
      Named("max_error") = sums.max_error,
      Named("observed_squares") = sums.observed_squares,
      Named("fitted_squares") = sums.fitted_squares,
      Named("products") = sums.products);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
std::vector<std::string> cpp_interaction_outcomes() {
  return {core::kOutcomeNames.begin(), core::kOutcomeNames.end()};
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_flow_errors(const Rcpp::NumericVector& observed,
                           const Rcpp::NumericVector& fitted, int n,
                           bool diagonal) {
  const auto y = view(observed);
  const auto mu = view(fitted);
  core::FlowErrors sums;
  migrata::run_engine("Comparing flows", [&](migrata::Context& context) {
    sums = core::compare_matrices(context, y, mu, n, diagonal);
  });
  return from_errors(sums);
}

// The least distance off the diagonal in each column.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_nearest_zones(const Rcpp::List& source, int n) {
  const core::Distances distances = as_distances(source, n);
  core::Vector least(n, R_PosInf);
  migrata::run_engine("Measuring distances", [&](migrata::Context& context) {
    core::for_columns(context, n,
                      [&](std::size_t j, const core::ColumnWork& work) {
                        const auto column = distances.column(j, work.first);
                        for (std::size_t i = 0; i < column.size(); ++i) {
                          if (i != j) least[j] = std::min(least[j], column[i]);
                        }
                      });
  });
  return least;
}

// `masses` is empty where the observed totals serve.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_interaction_fit(const Rcpp::List& counts,
                               const Rcpp::List& space,
                               const Rcpp::NumericVector& masses,
                               const Rcpp::List& settings) {
  Space where(space, settings);
  const core::Flows flows = as_flows(counts, where.n);
  const core::Settings search = as_settings(settings);
  const core::Constraint constraint = as_constraint(settings);
  const core::Vector mass(masses.begin(), masses.end());
  migrata::require_intact(mass.empty() || mass.size() == flows.size(), "zones");
  const bool specific = Fields(settings).text("specific") != "none";
  const bool errors = Fields(settings).text("errors") != "none";
  const core::Variance variance = as_variance(settings);
  core::Observed seen;
  core::Diagnosis found;
  core::Estimate estimate;
  core::Goodness goodness;
  core::Spread spread;
  core::Vector row_logs, column_logs;
  migrata::run_engine("Calibrating", [&](migrata::Context& context) {
    context.expect(8);
    where.prepare(context);
    if (where.keep) where.distances.keep(context);
    const core::System system(where.distances, where.design);
    seen = observe(context, system, flows);
    found = diagnose(context, system, flows, seen, constraint);
    estimate.outcome = found.outcome;
    if (found.outcome != core::Outcome::kConverged) return;
    core::Margins margins{constraint, seen.rows, seen.columns, seen.total};
    if (!mass.empty()) margins.rows = mass;
    if (!mass.empty() && constraint == core::Constraint::kTotal) {
      margins.columns = mass;
    }
    context.advance();
    core::Model model(context, system, margins, where.keep);
    if (specific) {
      estimate = calibrate_columns(context, model, seen, search);
    } else if (where.design.covariates.empty()) {
      estimate = calibrate(model, seen, search);
    } else {
      estimate = calibrate_terms(context, model, flows, seen, search);
    }
    row_logs = model.row_logs();
    column_logs = model.column_logs();
    context.advance(4);
    goodness = measure_fit(context, model, flows);
    context.advance();
    if (!errors || estimate.outcome != core::Outcome::kConverged) return;
    spread = specific ? column_beta_variances(context, model, flows, estimate,
                                              variance)
                      : term_covariance(context, model, flows, variance,
                                        where.keep ? flows.size() * flows.size()
                                                   : where.room);
  });
  return Rcpp::List::create(
      Named("outcome") =
          core::kOutcomeNames.at(static_cast<int>(estimate.outcome)),
      Named("cells") = from_cells(found.cells),
      Named("part") = found.support.part, Named("betas") = estimate.betas,
      Named("limits") = estimate.limits, Named("gammas") = estimate.gammas,
      Named("term") = estimate.term, Named("variances") = spread.variances,
      Named("error_df") = spread.df, Named("row_logs") = row_logs,
      Named("column_logs") = column_logs, Named("rows") = seen.rows,
      Named("columns") = seen.columns,
      Named("errors") = from_errors(goodness.errors),
      Named("figures") = Rcpp::List::create(
          Named("mean_distance") = seen.mean_distance,
          Named("fitted_mean_distance") = goodness.mean_distance,
          Named("nobs") = goodness.cells,
          Named("logLik") = goodness.log_likelihood,
          Named("deviance") = goodness.deviance,
          Named("pearson") = goodness.pearson,
          Named("margin_error") = estimate.margin_error,
          Named("mean_error") = estimate.mean_error,
          Named("iterations") = estimate.iterations));
}

// Fits the factors to `margins` at given betas.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_interaction_balance(const Rcpp::List& space,
                                   const Rcpp::List& margins,
                                   const Rcpp::List& settings) {
  Space where(space, settings);
  const core::Settings search = as_settings(settings);
  const Fields given(margins);
  const core::Margins sizes{
      as_constraint(settings), given.copy("rows", where.n),
      given.copy("columns", where.n), given.number("total")};
  const core::Coefficients coefficients =
      as_coefficients(given, where.n, where.design);
  const double typical = given.number("typical_beta");
  std::vector<core::Cell> cells;
  core::Vector row_logs, column_logs, row_sums;
  migrata::run_engine("Balancing", [&](migrata::Context& context) {
    where.prepare(context);
    const core::System system(where.distances, where.design);
    cells = system.zero_distances(context);
    if (!cells.empty()) return;
    core::Model model(context, system, sizes, where.keep);
    core::Budget budget{0, search.iterations};
    model.weigh(coefficients, model.first_row_logs(typical));
    model.balance(search.tolerance / 4, budget);
    row_logs = model.row_logs();
    column_logs = model.column_logs();
    row_sums = model.row_sums();
  });
  return Rcpp::List::create(
      Named("cells") = from_cells(cells), Named("row_logs") = row_logs,
      Named("column_logs") = column_logs, Named("row_sums") = row_sums);
}
