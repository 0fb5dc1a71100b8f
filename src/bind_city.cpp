#include <algorithm>
#include <cmath>
#include <vector>

#include "bind.h"
#include "city/choice.h"
#include "city/gravity.h"
#include "city/moves.h"
#include "city/partitions.h"
#include "city/power_law.h"
#include "city/radiation.h"
#include "support/sandwich.h"

namespace {

namespace city = migrata::city;
using migrata::Context;
using migrata::Fields;
using migrata::run_engine;
using migrata::view;
using Rcpp::Named;

city::Pairs<const double> pairs_of(const Rcpp::NumericMatrix& x, R_xlen_t n) {
  migrata::require_intact(x.nrow() == n && x.ncol() == n, "system");
  return {view(x), static_cast<std::size_t>(n)};
}

city::Choice as_choice(const Fields& choice) {
  const auto log_size = choice.doubles("log_size");
  const std::size_t n = log_size.size();
  const std::size_t pairs = choice.doubles("log_distances").empty() ? 0 : n * n;
  return {log_size,
          {choice.doubles("log_distances", pairs), n},
          choice.doubles("coefficients", n * city::kChoiceTerms)};
}

city::Process as_process(const Fields& inputs) {
  const std::size_t n = inputs.doubles("population").size();
  return {inputs.doubles("population"), {inputs.doubles("expected", n * n), n}};
}

// A column for each place's sums.
template <std::size_t N>
Rcpp::NumericMatrix as_columns(const std::vector<std::array<double, N>>& sums) {
  Rcpp::NumericMatrix result(N, sums.size());
  double* next = result.begin();
  for (const auto& own : sums) next = std::copy(own.begin(), own.end(), next);
  return result;
}

Rcpp::List as_errors(const std::vector<migrata::Sandwich>& sums,
                     double most_df) {
  std::vector<double> error(sums.size());
  std::vector<double> df(sums.size());
  for (std::size_t k = 0; k < sums.size(); ++k) {
    error[k] = std::sqrt(sums[k].squares);
    df[k] = std::clamp(sums[k].df(), 1.0, std::max(most_df, 1.0));
  }
  return Rcpp::List::create(Named("std_error") = error, Named("df") = df);
}

city::Method method_of(const std::string& name) {
  return name == "poisson" ? city::Method::kPoisson
                           : city::Method::kLeastSquares;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_scaling_law(const Rcpp::NumericVector& log_size,
                                    const Rcpp::NumericVector& count,
                                    const std::string& method) {
  const city::Observations data{{log_size.begin(), log_size.end()},
                                {count.begin(), count.end()},
                                std::vector<double>(count.size(), 0.0)};
  city::PowerLaw law;
  run_engine("Fitting a power law", [&](Context&) {
    law = city::fit_power_law(data, method_of(method));
  });
  return Rcpp::NumericVector::create(
      Named("beta") = law.beta,
      Named("beta_std_error") = std::sqrt(law.beta_variance),
      Named("log_alpha") = law.log_alpha,
      Named("log_alpha_std_error") = std::sqrt(law.log_alpha_variance),
      Named("covariance") = law.covariance, Named("df") = law.df,
      Named("adj_r_squared") = law.adj_r_squared,
      Named("dispersion") = law.dispersion, Named("nobs") = law.used,
      Named("converged") = std::abs(law.last_step) < 1e-8);
}

// A list with, for each task, the vectors `layout` (start, width, intervals,
// observed, zeros) and `beta`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_scaling_partitions(const Rcpp::IntegerVector& tasks, double seed,
                                  const Rcpp::NumericVector& population,
                                  const Rcpp::NumericMatrix& flows,
                                  const Rcpp::List& options) {
  const auto sizes = view(population);
  const auto counts = pairs_of(flows, population.size());
  const auto wanted = view(tasks);
  const auto width = Fields(options).doubles("width", 2);
  const city::PartitionSettings settings{
      width[0], width[1], method_of(Fields(options).text("method")),
      migrata::as_seed(seed)};
  std::vector<city::Partition> partitions;
  run_engine("Partitioning the cities", [&](Context& context) {
    partitions = city::fit_partitions(context, sizes, counts, wanted, settings);
  });
  Rcpp::List result(tasks.size());
  for (R_xlen_t k = 0; k < tasks.size(); ++k) {
    const city::Partition& own = partitions[k];
    result[k] = Rcpp::List::create(
        Named("layout") =
            std::vector<double>{own.start, own.width, own.intervals,
                                own.observed, own.zeros},
        Named("beta") = own.beta);
  }
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_scaling_band(const Rcpp::NumericVector& population,
                            const Rcpp::NumericMatrix& flows,
                            const Rcpp::List& partitions,
                            const std::string& method) {
  const auto sizes = view(population);
  const auto counts = pairs_of(flows, population.size());
  const auto starts = Fields(partitions).doubles("start");
  const auto widths = Fields(partitions).doubles("width", starts.size());
  std::vector<migrata::Sandwich> sums;
  run_engine("Finding the band", [&](Context& context) {
    sums = city::curve_variances(context, sizes, counts, starts, widths,
                                 method_of(method));
  });
  return as_errors(sums, flows.nrow() - 1.0);
}

// `shifts` has a row of contributions for each term.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_city_sandwich(const Rcpp::NumericMatrix& shifts) {
  std::vector<migrata::Sandwich> sums(shifts.nrow());
  for (int term = 0; term < shifts.nrow(); ++term) {
    for (const double shift : shifts.row(term)) sums[term].add(shift);
  }
  return as_errors(sums, shifts.ncol() - 1.0);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_city_gravity_sums(
    const Rcpp::NumericVector& mass, const Rcpp::NumericMatrix& log_distances,
    const Rcpp::NumericMatrix& flows, double b) {
  const auto masses = view(mass);
  const auto logs = pairs_of(log_distances, mass.size());
  const auto counts = pairs_of(flows, mass.size());
  std::vector<city::GravitySums> sums;
  run_engine("Fitting the gravity model", [&](Context& context) {
    sums = city::sum_gravity(context, masses, logs, counts, b);
  });
  return as_columns(sums);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_city_choice_sums(const Rcpp::List& model,
                                         bool by_origin,
                                         const Rcpp::NumericMatrix& flows) {
  const city::Choice choice = as_choice(model);
  const auto counts =
      pairs_of(flows, static_cast<R_xlen_t>(choice.log_size.size()));
  std::vector<city::ChoiceSums> sums;
  run_engine("Fitting the choice of destination", [&](Context& context) {
    sums = by_origin ? city::sum_choice(context, choice, counts)
                     : city::sum_choice_by_destination(context, choice, counts);
  });
  return as_columns(sums);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_city_choice(const Rcpp::List& model) {
  const city::Choice choice = as_choice(model);
  const auto movers = Fields(model).doubles("leavers", choice.log_size.size());
  const auto origins =
      Fields(model).indices("origins", 1, static_cast<int>(movers.size()));
  Rcpp::NumericMatrix result =
      migrata::new_matrix(origins.size(), movers.size());
  const city::Pairs expected(migrata::writable(result), origins.size());
  run_engine("Choosing destinations", [&](Context& context) {
    city::fill_choice(context, choice, movers, origins, expected);
  });
  return result;
}

// `layer` holds `x`, `y`, `degrees`, `population` and `city`, as in
// city::Layer.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_city_radiation(const Rcpp::NumericVector& population,
                                       const Rcpp::NumericMatrix& distances,
                                       const Rcpp::List& layer,
                                       const Rcpp::NumericVector& leavers,
                                       const Rcpp::IntegerVector& rows) {
  const Fields fine(layer);
  const auto member =
      fine.indices("city", -1, static_cast<int>(population.size()) - 1);
  const bool located = distances.size() == 0 || !member.empty();
  const std::size_t sites =
      located ? member.size() + population.size() : fine.doubles("x").size();
  const city::Layer places{{fine.doubles("x", sites), fine.doubles("y", sites),
                            fine.flag("degrees")},
                           fine.doubles("population", member.size()),
                           member};
  const auto sizes = view(population);
  const auto apart = distances.size() == 0
                         ? city::Pairs<const double>({}, sizes.size())
                         : pairs_of(distances, population.size());
  const auto movers = view(leavers);
  migrata::require_intact(movers.size() == sizes.size(), "estimates");
  const auto origins = migrata::require_within(
      view(rows), 1, static_cast<int>(sizes.size()), "system");
  Rcpp::NumericMatrix result =
      migrata::new_matrix(origins.size(), sizes.size());
  const city::Pairs expected(migrata::writable(result), origins.size());
  run_engine("Counting the people in between", [&](Context& context) {
    city::fill_radiation(context, sizes, apart, places, movers, origins,
                         expected);
  });
  return result;
}

// A list with an element for each of `origins`, which count from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_city_draws(const Rcpp::IntegerVector& origins, double seed,
                          const Rcpp::List& inputs) {
  const Fields fields(inputs);
  const city::Process process = as_process(fields);
  const auto wanted = view(origins);
  const auto tails = fields.doubles("tails", 2);
  const city::DrawSettings settings{fields.count("nsim"),
                                    {tails[0], 0.5, tails[1]},
                                    fields.flag("keep"),
                                    migrata::as_seed(seed)};
  std::vector<city::OriginDraws> draws;
  run_engine("Simulating moves", [&](Context& context) {
    draws = city::draw_origins(context, process, wanted, settings);
  });
  Rcpp::List result(origins.size());
  for (R_xlen_t k = 0; k < origins.size(); ++k) {
    const city::OriginDraws own = std::move(draws[k]);
    result[k] = Rcpp::List::create(
        Named("leavers") = own.leavers, Named("lower") = own.quantiles[0],
        Named("median") = own.quantiles[1], Named("upper") = own.quantiles[2],
        Named("flows") = own.flows);
  }
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_city_turnover(const Rcpp::List& inputs, double seed,
                             int replicate, int step) {
  const city::Process process = as_process(inputs);
  city::Turnover turnover;
  run_engine("Simulating a year", [&](Context& context) {
    turnover = city::draw_turnover(context, process, migrata::as_seed(seed),
                                   replicate, step);
  });
  return Rcpp::List::create(Named("departures") = turnover.departures,
                            Named("arrivals") = turnover.arrivals);
}
