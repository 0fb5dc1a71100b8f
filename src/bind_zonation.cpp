#include "bind_interaction.h"
#include "zonation/grow.h"
#include "zonation/region_distances.h"
#include "zonation/sweep.h"

using namespace migrata::bind_interaction;

namespace {

// Distances from the zones' centres, or from a matrix viewed as flows are.
std::function<void(std::size_t, migrata::Span<double>)> as_measure(
    const migrata::Fields& space, int n) {
  if (space.has("values")) {
    return
        [own = as_flows(space, n)](std::size_t j, migrata::Span<double> out) {
          own.copy_column(j, out);
        };
  }
  return [points = migrata::Points(space.doubles("x", n), space.doubles("y", n),
                                   space.flag("degrees"))](
             std::size_t j, migrata::Span<double> out) {
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = points.distance(i, j);
  };
}

migrata::zonation::Graph as_graph(const migrata::Fields& links, int zones) {
  const auto from = links.indices("from", 1, zones);
  return {static_cast<std::size_t>(zones), from,
          links.indices("to", 1, zones, from.size())};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_region_distances(const Rcpp::NumericVector& x,
                                         const Rcpp::NumericVector& y,
                                         bool degrees,
                                         const Rcpp::IntegerVector& region,
                                         int regions) {
  const migrata::Points points(migrata::view(x), migrata::view(y), degrees);
  const auto member = migrata::view(region);
  Rcpp::NumericMatrix result = Rcpp::no_init(regions, regions);
  const migrata::Span<double> matrix = migrata::writable(result);
  migrata::run_engine("Averaging distances", [&](migrata::Context& context) {
    migrata::zonation::fill_region_distances(context, points, member, regions,
                                             matrix);
  });
  return result;
}

// The distances between the points `from` and `to`, numbered from 1.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_distances_between(const Rcpp::NumericVector& x,
                                          const Rcpp::NumericVector& y,
                                          bool degrees,
                                          const Rcpp::IntegerVector& from,
                                          const Rcpp::IntegerVector& to) {
  const migrata::Points points(migrata::view(x), migrata::view(y), degrees);
  const auto first = migrata::view(from);
  const auto second = migrata::view(to);
  std::vector<double> distances(first.size());
  for (std::size_t k = 0; k < first.size(); ++k) {
    distances[k] = points.distance(first[k] - 1, second[k] - 1);
  }
  return distances;
}

// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_zonation_parts(int zones, const Rcpp::List& links) {
  return as_graph(links, zones).parts();
}

// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_zonation_grow(int zones, const Rcpp::List& links,
                                   int regions, bool wave, double seed,
                                   int number) {
  using migrata::zonation::Method;
  return grow_regions(as_graph(links, zones), regions,
                      wave ? Method::kWave : Method::kIra,
                      migrata::as_seed(seed), number);
}

// For each task, the indicators, then beta and the outcome.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sweep(const Rcpp::List& counts, const Rcpp::List& space, int n,
                     const Rcpp::List& links, const Rcpp::List& tasks,
                     const Rcpp::List& settings, double seed) {
  namespace zonation = migrata::zonation;
  const core::Flows flows = as_flows(counts, n);
  const zonation::Graph graph = as_graph(links, n);
  const migrata::Fields options(settings);
  const zonation::Sweep sweep{graph,
                              flows,
                              as_measure(space, n),
                              migrata::Fields(space).bytes("mask"),
                              options.flag("partial"),
                              options.text("method") == "wave"
                                  ? zonation::Method::kWave
                                  : zonation::Method::kIra,
                              as_decay(settings),
                              as_settings(settings),
                              migrata::as_seed(seed)};
  const auto scales = migrata::Fields(tasks).indices("scale", 1, n);
  const auto numbers =
      migrata::Fields(tasks).integers("zonation", scales.size());
  std::vector<zonation::ZonationResult> results;
  migrata::run_engine("Sweeping scales", [&](migrata::Context& context) {
    results = run_sweep(context, sweep, scales, numbers);
  });
  Rcpp::List rows(results.size());
  for (std::size_t k = 0; k < results.size(); ++k) {
    Rcpp::NumericVector row = from_indicators(results[k].indicators);
    row.push_back(results[k].beta);
    row.push_back(static_cast<int>(results[k].outcome));
    rows[static_cast<R_xlen_t>(k)] = row;
  }
  return rows;
}
