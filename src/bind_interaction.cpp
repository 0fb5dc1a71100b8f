#include "bind_interaction.h"

#include "interaction/inference.h"
#include "support/random.h"

using namespace migrata::bind_interaction;

namespace {

using migrata::Fields;
using migrata::view;
using Rcpp::Named;

// What R's interaction_space() holds.
struct Space {
  Space(const Fields& space, const Fields& settings)
      : n(static_cast<int>(space.count("n"))),
        distances(space.doubles("distances", space.count("n") * n)),
        mask(space.bytes("mask")),
        diagonal(space.flag("diagonal")),
        decay(as_decay(settings)) {}

  core::System system() const {
    return {static_cast<std::size_t>(n), distances, mask, diagonal, decay};
  }

  int n;
  migrata::Span<const double> distances;
  migrata::Span<const std::uint8_t> mask;
  bool diagonal;
  core::Decay decay;
};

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

migrata::Span<const double> as_betas(const Fields& list, std::size_t n) {
  return list.doubles("betas", list.doubles("betas").size() == 1 ? 1 : n);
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

// [[Rcpp::export(rng = false)]]
Rcpp::RawVector cpp_unobserved_mask(const Rcpp::List& counts, int n,
                                    bool unlisted_unobserved) {
  const core::Flows flows = as_flows(counts, n);
  Rcpp::RawVector result = Rcpp::no_init(static_cast<R_xlen_t>(n) * n);
  const migrata::Span<std::uint8_t> mask(RAW(result), result.size());
  migrata::run_engine("Finding gaps", [&](migrata::Context& context) {
    flows.fill_mask(context,
                    unlisted_unobserved ? core::kUnobserved : core::kObserved,
                    mask);
  });
  return result;
}

// `masses` is empty where the observed totals serve.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_interaction_fit(const Rcpp::List& counts,
                               const Rcpp::List& space,
                               const Rcpp::NumericVector& masses,
                               const Rcpp::List& settings) {
  const Space where(space, settings);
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
  core::Spread spread{};
  core::Vector row_logs, column_logs, variances;
  migrata::run_engine("Calibrating", [&](migrata::Context& context) {
    const core::System system = where.system();
    context.expect(8);
    seen = observe(context, system, flows, search.calibration);
    found = diagnose(context, system, flows, seen, constraint);
    estimate.outcome = found.outcome;
    if (found.outcome != core::Outcome::kConverged) return;
    core::Margins margins{constraint, seen.rows, seen.columns, seen.total};
    if (!mass.empty()) margins.rows = mass;
    if (!mass.empty() && constraint == core::Constraint::kTotal) {
      margins.columns = mass;
    }
    context.advance();
    core::Model model(context, system, margins);
    estimate = specific ? calibrate_columns(context, model, seen, search)
                        : calibrate(model, seen, search);
    row_logs = model.row_logs();
    column_logs = model.column_logs();
    context.advance(4);
    goodness = measure_fit(context, model, flows);
    context.advance();
    if (!errors || estimate.outcome != core::Outcome::kConverged) return;
    if (specific) {
      variances = column_beta_variances(context, model, flows, estimate,
                                        search.calibration, variance);
    } else {
      spread =
          beta_variance(context, model, flows, search.calibration, variance);
      variances = {spread.variance};
    }
  });
  return Rcpp::List::create(
      Named("outcome") =
          core::kOutcomeNames.at(static_cast<int>(estimate.outcome)),
      Named("cells") = from_cells(found.cells),
      Named("part") = found.support.part, Named("betas") = estimate.betas,
      Named("limits") = estimate.limits, Named("variances") = variances,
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
  const Space where(space, settings);
  const core::Settings search = as_settings(settings);
  const Fields given(margins);
  const core::Margins sizes{
      as_constraint(settings), given.copy("rows", where.n),
      given.copy("columns", where.n), given.number("total")};
  const auto betas = as_betas(given, where.n);
  const double typical = given.number("typical_beta");
  std::vector<core::Cell> cells;
  core::Vector row_logs, column_logs;
  migrata::run_engine("Balancing", [&](migrata::Context& context) {
    const core::System system = where.system();
    cells = system.zero_distances(context);
    if (!cells.empty()) return;
    core::Model model(context, system, sizes);
    core::Budget budget{0, search.iterations};
    model.weigh(betas, model.first_row_logs(typical));
    model.balance(search.tolerance / 4, budget);
    row_logs = model.row_logs();
    column_logs = model.column_logs();
  });
  return Rcpp::List::create(Named("cells") = from_cells(cells),
                            Named("row_logs") = row_logs,
                            Named("column_logs") = column_logs);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_interaction_flows(const Rcpp::List& space,
                                          const Rcpp::List& factors,
                                          const Rcpp::List& settings,
                                          bool transposed) {
  const Space where(space, settings);
  const int n = where.n;
  const auto betas = as_betas(factors, n);
  const auto rows = Fields(factors).doubles("row_logs", n);
  const auto columns = Fields(factors).doubles("column_logs", n);
  Rcpp::NumericMatrix result = Rcpp::no_init(n, n);
  const auto flows = migrata::writable(result);
  migrata::run_engine("Predicting flows", [&](migrata::Context& context) {
    fill_flows(context, where.system(), betas, rows, columns, flows);
    if (transposed) core::transpose(context, where.n, flows);
  });
  return result;
}

// `moves` holds the `flow` and `distance` of the positive flows.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_indicators(const Rcpp::List& moves,
                                   const Rcpp::NumericVector& outflows,
                                   const Rcpp::NumericVector& inflows,
                                   double pairs) {
  const auto flow = Fields(moves).doubles("flow");
  return from_indicators(
      core::describe(flow, Fields(moves).doubles("distance", flow.size()),
                     view(outflows), view(inflows), pairs));
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_median_distances(const Rcpp::List& moves,
                                         const Rcpp::IntegerVector& group,
                                         const Rcpp::NumericVector& totals) {
  const auto flow = Fields(moves).doubles("flow", group.size());
  const auto distance = Fields(moves).doubles("distance", flow.size());
  std::vector<std::vector<core::Move>> groups(totals.size());
  for (std::size_t k = 0; k < flow.size(); ++k) {
    groups.at(view(group)[k] - 1).push_back({distance[k], flow[k]});
  }
  std::vector<double> medians(groups.size());
  for (std::size_t g = 0; g < groups.size(); ++g) {
    medians[g] = core::distance_reaching(groups[g], 0, view(totals)[g] / 2);
  }
  return medians;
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
