#include "bind_interaction.h"
#include "zonation/grow.h"
#include "zonation/region_distances.h"
#include "zonation/sweep.h"

using namespace migrata::bind_interaction;

namespace {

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
  Rcpp::NumericMatrix result = migrata::new_matrix(regions, regions);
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

// For each task, the figures that R's sweep_figures names.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sweep(const Rcpp::List& counts, const Rcpp::List& space,
                     const Rcpp::List& totals, const Rcpp::List& links,
                     const Rcpp::List& tasks, const Rcpp::List& settings,
                     double seed) {
  namespace zonation = migrata::zonation;
  Space where(space, settings);
  const int n = where.n;
  const core::Flows flows = as_flows(counts, n);
  const zonation::Graph graph = as_graph(links, n);
  const migrata::Fields options(settings);
  const migrata::Fields zones(totals);
  const core::Flows one_way = as_flows(zones.list("one_way"), n);
  const zonation::Sweep sweep{
      graph,
      flows,
      where.distances,
      where.design,
      {zones.doubles("net", n), zones.doubles("population", n),
       zones.doubles("area", n), one_way},
      where.keep,
      options.flag("partial"),
      options.text("method") == "wave" ? zonation::Method::kWave
                                       : zonation::Method::kIra,
      as_settings(settings),
      migrata::as_seed(seed)};
  const auto scales = migrata::Fields(tasks).indices("scale", 1, n);
  const auto numbers =
      migrata::Fields(tasks).integers("zonation", scales.size());
  std::vector<zonation::ZonationResult> results;
  migrata::run_engine("Sweeping scales", [&](migrata::Context& context) {
    where.prepare(context);
    results = run_sweep(context, sweep, scales, numbers);
  });
  Rcpp::List rows(results.size());
  for (std::size_t k = 0; k < results.size(); ++k) {
    Rcpp::NumericVector row =
        from_indicators(results[k].indicators, results[k].impact);
    row.push_back(results[k].beta);
    row.push_back(static_cast<int>(results[k].outcome));
    row.push_back(results[k].two_way_migrants);
    row.push_back(results[k].impact.density_slope);
    rows[static_cast<R_xlen_t>(k)] = row;
  }
  return rows;
}
