#include <algorithm>
#include <climits>
#include <map>
#include <string>

#include "bind.h"
#include "histories/places.h"
#include "histories/resample.h"
#include "histories/simulate.h"
#include "support/parallel.h"

namespace {

using migrata::as_seed;
using migrata::Context;
using migrata::Fields;
using migrata::Span;
using migrata::view;
using migrata::writable;
namespace histories = migrata::histories;

histories::Population as_population(const Fields& population, int waves) {
  const Fields kinds = population.list("kinds");
  const Span<const double> share = kinds.doubles("share");
  const Span<const double> rates = population.doubles("rates");
  const Span<const int> first =
      kinds.indices("first_wave", 1, waves, share.size());
  const Span<const int> last =
      kinds.indices("last_wave", 1, waves, share.size());
  migrata::require_intact(!share.empty() && !rates.empty() &&
                              std::equal(first.begin(), first.end(),
                                         last.begin(), std::less_equal<>()),
                          "fits");
  return {share,
          first,
          last,
          kinds.indices("moves", 0, INT_MAX, share.size()),
          kinds.doubles("mean", share.size()),
          rates,
          population.count("people")};
}

}  // namespace

// A column of sums for each task: by the bootstrap if `plan` has a `variance`,
// and otherwise by multinomial draws.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_return_resample(const Rcpp::List& plan,
                                        const Rcpp::IntegerVector& tasks,
                                        double seed, int part) {
  const Fields table(plan);
  const Span<const double> mean = table.doubles("mean");
  const Span<const double> statistics = table.doubles("statistics");
  const histories::Table cells{table.integers("sizes"), table.doubles("totals"),
                               statistics, statistics.size() / mean.size()};
  const bool bootstrap = table.has("variance");
  const auto variance =
      bootstrap ? table.doubles("variance", mean.size()) : mean;
  const std::size_t height = cells.width + (bootstrap ? 0 : 1);
  const Span<const int> numbers = view(tasks);
  Rcpp::NumericMatrix result(static_cast<int>(height),
                             static_cast<int>(numbers.size()));
  const Span<double> sums = writable(result);
  migrata::run_engine("Resampling signatures", [&](Context& context) {
    context.expect(numbers.size());
    migrata::parallel_for(context, numbers.size(), [&](std::size_t i) {
      migrata::Random random(as_seed(seed), numbers[i], part);
      const Span<double> own(&sums[i * height], height);
      if (bootstrap) {
        histories::bootstrap_sums(random, cells, mean, variance, own);
      } else {
        histories::multinomial_sums(random, cells, mean, own);
      }
      context.advance();
    });
  });
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_return_shares(const Rcpp::IntegerVector& first_child,
                                      const Rcpp::IntegerVector& places,
                                      const Rcpp::IntegerVector& people,
                                      int grid, double seed, int task) {
  const histories::SignatureTree tree{view(first_child), view(places)};
  const Span<const int> counts = view(people);
  Rcpp::NumericMatrix result(grid, static_cast<int>(places.size()));
  const Span<double> shares = writable(result);
  migrata::run_engine("Simulating signatures", [&](Context& context) {
    histories::simulate_shares(context, tree, counts, grid, as_seed(seed), task,
                               shares);
  });
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_return_signatures(const Rcpp::List& people, double seed,
                                          int task) {
  const auto population = as_population(people, INT_MAX);
  std::map<std::string, double> counts;
  migrata::run_engine("Simulating signatures", [&](Context& context) {
    counts = histories::simulate_signatures(context, population, as_seed(seed),
                                            task);
  });
  return Rcpp::wrap(counts);
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_return_panel(const Rcpp::List& people,
                                     const Rcpp::NumericVector& sizes,
                                     int waves, double seed, int task) {
  const auto population = as_population(people, waves);
  const Fields fields(people);
  const auto n = static_cast<std::size_t>(sizes.size());
  const bool memory = fields.has("choices");
  const histories::Destinations places{
      memory ? fields.doubles("starts", n) : view(sizes),
      memory ? fields.doubles("choices", n * n) : Span<const double>()};
  Rcpp::IntegerVector result(static_cast<R_xlen_t>(population.people) * waves);
  const Span<int> cells = writable(result);
  migrata::run_engine("Simulating a panel", [&](Context& context) {
    histories::simulate_panel(context, population, places, waves, as_seed(seed),
                              task, cells);
  });
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_places_moments(const Rcpp::IntegerVector& trajectories,
                                       int waves, int places,
                                       const Rcpp::List& cells, int within) {
  const Span<const int> paths = view(trajectories);
  const Fields table(cells);
  const histories::Cells people{
      table.indices("trajectory", 1, static_cast<int>(paths.size() / waves)),
      table.doubles("n"), table.doubles("n_squared")};
  Rcpp::NumericMatrix result(histories::kMoments, 2 * (places + 1));
  const Span<double> sums = writable(result);
  migrata::run_engine("Profiling places", [&](Context& context) {
    histories::place_moments(context, paths, waves, places, people, within,
                             sums);
  });
  return result;
}
