#include <algorithm>
#include <vector>

#include "bind.h"
#include "city/choice.h"
#include "city/gravity.h"
#include "city/moves.h"
#include "city/partitions.h"
#include "city/power_law.h"
#include "city/radiation.h"

namespace {

namespace city = migrata::city;
using migrata::Context;
using migrata::run_engine;
using migrata::view;
using Rcpp::Named;

city::Pairs<const double> pairs_of(const Rcpp::NumericMatrix& x) {
  return {view(x), static_cast<std::size_t>(x.nrow())};
}

city::Pairs<double> writable_pairs(Rcpp::NumericMatrix& x) {
  return {migrata::writable(x), static_cast<std::size_t>(x.nrow())};
}

city::Method method_of(bool poisson) {
  return poisson ? city::Method::kPoisson : city::Method::kLeastSquares;
}

Rcpp::NumericVector numbers(const std::vector<double>& x) {
  return {x.begin(), x.end()};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_scaling_law(const Rcpp::NumericVector& log_size,
                                    const Rcpp::NumericVector& count,
                                    bool poisson) {
  const city::Observations data{{log_size.begin(), log_size.end()},
                                {count.begin(), count.end()},
                                std::vector<double>(count.size(), 0.0)};
  city::PowerLaw law;
  run_engine("Fitting a power law", [&](Context&) {
    law = city::fit_power_law(data, method_of(poisson));
  });
  return Rcpp::NumericVector::create(
      Named("log_alpha") = law.log_alpha, Named("beta") = law.beta,
      Named("log_alpha_variance") = law.log_alpha_variance,
      Named("covariance") = law.covariance,
      Named("beta_variance") = law.beta_variance, Named("df") = law.df,
      Named("adj_r_squared") = law.adj_r_squared,
      Named("dispersion") = law.dispersion, Named("last_step") = law.last_step,
      Named("used") = static_cast<double>(law.used));
}

// A list with, for each task, the vectors `layout` (start, width, intervals,
// observed, zeros), `beta` and `variance`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_scaling_partitions(const Rcpp::NumericVector& population,
                                  const Rcpp::NumericMatrix& flows,
                                  const Rcpp::IntegerVector& tasks,
                                  double least_width, double most_width,
                                  bool poisson, double seed) {
  const auto sizes = view(population);
  const auto counts = pairs_of(flows);
  const auto wanted = view(tasks);
  const city::PartitionSettings settings{
      least_width, most_width, method_of(poisson), migrata::as_seed(seed)};
  std::vector<city::Partition> partitions;
  run_engine("Partitioning the cities", [&](Context& context) {
    partitions = city::fit_partitions(context, sizes, counts, wanted, settings);
  });
  Rcpp::List result(tasks.size());
  for (R_xlen_t k = 0; k < tasks.size(); ++k) {
    const city::Partition& own = partitions[k];
    result[k] = Rcpp::List::create(
        Named("layout") = numbers(
            {own.start, own.width, own.intervals, own.observed, own.zeros}),
        Named("beta") = numbers(own.beta),
        Named("variance") = numbers(own.variance));
  }
  return result;
}

// A column of city::GravitySums per origin.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_city_gravity_sums(
    const Rcpp::NumericVector& mass, const Rcpp::NumericMatrix& log_distances,
    const Rcpp::NumericMatrix& flows, double b) {
  const auto masses = view(mass);
  const auto logs = pairs_of(log_distances);
  const auto counts = pairs_of(flows);
  std::vector<city::GravitySums> sums;
  run_engine("Fitting the gravity model", [&](Context& context) {
    sums = city::sum_gravity(context, masses, logs, counts, b);
  });
  Rcpp::NumericMatrix result(std::tuple_size_v<city::GravitySums>,
                             flows.nrow());
  double* next = result.begin();
  for (const auto& own : sums) next = std::copy(own.begin(), own.end(), next);
  return result;
}

// A column per origin: the log-likelihood, the score, then the information.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_city_choice_sums(
    const Rcpp::NumericVector& log_size,
    const Rcpp::NumericMatrix& log_distances,
    const Rcpp::NumericMatrix& coefficients, const Rcpp::NumericMatrix& flows) {
  const city::Choice choice{view(log_size), pairs_of(log_distances),
                            view(coefficients)};
  const auto counts = pairs_of(flows);
  std::vector<city::ChoiceSums> sums;
  run_engine("Fitting the choice of destination", [&](Context& context) {
    sums = city::sum_choice(context, choice, counts);
  });
  constexpr int kTerms = city::kChoiceTerms;
  Rcpp::NumericMatrix result(1 + kTerms + kTerms * kTerms, flows.nrow());
  double* next = result.begin();
  for (const city::ChoiceSums& own : sums) {
    *next++ = own.log_likelihood;
    next = std::copy(own.score.begin(), own.score.end(), next);
    next = std::copy(own.information.begin(), own.information.end(), next);
  }
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_city_choice(const Rcpp::NumericVector& log_size,
                                    const Rcpp::NumericMatrix& log_distances,
                                    const Rcpp::NumericMatrix& coefficients,
                                    const Rcpp::NumericVector& leavers) {
  const city::Choice choice{view(log_size), pairs_of(log_distances),
                            view(coefficients)};
  const auto movers = view(leavers);
  Rcpp::NumericMatrix result =
      Rcpp::no_init(coefficients.nrow(), coefficients.nrow());
  const auto expected = writable_pairs(result);
  run_engine("Choosing destinations", [&](Context& context) {
    city::fill_choice(context, choice, movers, expected);
  });
  return result;
}

// `layer` holds `x`, `y`, `degrees`, `population` and `city`, as in
// city::Layer.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_city_radiation(const Rcpp::NumericVector& population,
                                       const Rcpp::NumericMatrix& distances,
                                       const Rcpp::List& layer,
                                       const Rcpp::NumericVector& leavers) {
  const Rcpp::NumericVector x = layer["x"];
  const Rcpp::NumericVector y = layer["y"];
  const Rcpp::NumericVector people = layer["population"];
  const Rcpp::IntegerVector member = layer["city"];
  const city::Layer places{
      migrata::Points(view(x), view(y), Rcpp::as<bool>(layer["degrees"])),
      view(people), view(member)};
  const auto sizes = view(population);
  const auto apart = pairs_of(distances);
  const auto movers = view(leavers);
  Rcpp::NumericMatrix result =
      Rcpp::no_init(distances.nrow(), distances.nrow());
  const auto expected = writable_pairs(result);
  run_engine("Counting the people in between", [&](Context& context) {
    city::fill_radiation(context, sizes, apart, places, movers, expected);
  });
  return result;
}

// A list with an element for each of `origins`, which count from 0.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_city_draws(const Rcpp::NumericVector& population,
                          const Rcpp::NumericMatrix& expected,
                          const Rcpp::IntegerVector& origins, int replicates,
                          double lower, double upper, bool keep, double seed) {
  const city::Process process{view(population), pairs_of(expected)};
  const auto wanted = view(origins);
  const city::DrawSettings settings{static_cast<std::size_t>(replicates),
                                    {lower, 0.5, upper},
                                    keep,
                                    migrata::as_seed(seed)};
  std::vector<city::OriginDraws> draws;
  run_engine("Simulating moves", [&](Context& context) {
    draws = city::draw_origins(context, process, wanted, settings);
  });
  Rcpp::List result(origins.size());
  for (R_xlen_t k = 0; k < origins.size(); ++k) {
    const city::OriginDraws own = std::move(draws[k]);
    result[k] = Rcpp::List::create(Named("leavers") = numbers(own.leavers),
                                   Named("lower") = numbers(own.quantiles[0]),
                                   Named("median") = numbers(own.quantiles[1]),
                                   Named("upper") = numbers(own.quantiles[2]),
                                   Named("flows") = numbers(own.flows));
  }
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_city_turnover(const Rcpp::NumericVector& population,
                             const Rcpp::NumericMatrix& expected, double seed,
                             int replicate, int step) {
  const city::Process process{view(population), pairs_of(expected)};
  city::Turnover turnover;
  run_engine("Simulating a year", [&](Context& context) {
    turnover = city::draw_turnover(context, process, migrata::as_seed(seed),
                                   replicate, step);
  });
  return Rcpp::List::create(Named("departures") = numbers(turnover.departures),
                            Named("arrivals") = numbers(turnover.arrivals));
}
