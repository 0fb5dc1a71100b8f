#include "zonation/sweep.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "support/parallel.h"
#include "support/simd.h"

namespace migrata::zonation {
namespace {

using interaction::Matrix;
using interaction::Outcome;
using interaction::Vector;

// Larger zonations run one at a time, with the threads inside, so that memory
// does not grow with the number of threads. R's check_memory() call knows this.
constexpr int kMostRegionsSideBySide = 1024;

// Above this share of the zones, a zonation's two matrices and the zones' own
// distances together would come close to three matrices of the zones.
constexpr double kMostRegionsBesideZones = 0.8;

// The flows, mean distances and unobserved pairs between regions.
struct Regions {
  Regions(const Context& context, const Sweep& sweep,
          const std::vector<int>& region, std::size_t k);

  Matrix flows, distances;
  interaction::Design design;
};

Regions::Regions(const Context& context, const Sweep& sweep,
                 const std::vector<int>& region, std::size_t k)
    : flows(k, k), distances(k, k) {
  const interaction::Mask& gaps = sweep.design.unobserved;
  design.decay = sweep.design.decay;
  design.calibration = sweep.design.calibration;
  design.unobserved = interaction::Mask(gaps.unused() ? 0 : k);
  const std::size_t n = region.size();
  std::vector<std::vector<std::size_t>> members(k);
  for (std::size_t i = 0; i < n; ++i) members[region[i]].push_back(i);
  Vector shares(k);
  for (std::size_t a = 0; a < k; ++a) shares[a] = 1.0 / members[a].size();
  parallel_blocks(context, k, 512, [&](std::size_t begin, std::size_t end) {
    Vector to_region(n);
    Vector scratch(n);
    Vector sums(k);
    for (std::size_t b = begin; b < end; ++b) {
      context.check();
      const Span<double> y = flows.column(b);
      std::fill(y.begin(), y.end(), 0.0);
      std::fill(to_region.begin(), to_region.end(), 0.0);
      for (const std::size_t j : members[b]) {
        sweep.flows.each(j, [&](std::size_t i, double flow) {
          y[region[i]] += std::max(0.0, flow);  // Zero for an unknown flow.
        });
        simd::axpy(shares[b], sweep.distances.column(j, scratch), to_region);
      }
      std::fill(sums.begin(), sums.end(), 0.0);
      for (std::size_t i = 0; i < n; ++i) sums[region[i]] += to_region[i];
      simd::multiply(sums, shares, distances.column(b));
      y[b] = 0;
      if (gaps.unused()) continue;
      std::fill(sums.begin(), sums.end(), 0.0);
      for (const std::size_t j : members[b]) {
        for (const interaction::Mask::Run& run : gaps.runs(j)) {
          for (int i = run.begin; i < run.end; ++i) ++sums[region[i]];
        }
      }
      for (std::size_t a = 0; a < k; ++a) {
        const double pairs = members[a].size() * members[b].size();
        if (a != b && sums[a] >= (sweep.partial ? pairs : 1.0)) {
          design.unobserved.add(b, a, a + 1);
          y[a] = 0;
        }
      }
    }
  });
}

// All but beta. `flows` and `distances` are as for describe().
ZonationResult summarise(const Sweep& sweep, const std::vector<int>& region,
                         std::size_t k, Span<const double> flows,
                         Span<const double> distances, double unobserved) {
  ZonationResult result;
  result.indicators = interaction::describe(
      flows, distances, static_cast<double>(k * (k - 1)) - unobserved);
  result.two_way_migrants = result.indicators.migrants;
  const bool known = sweep.partial || unobserved == 0;
  Vector net(k, known ? 0.0 : std::numeric_limits<double>::quiet_NaN());
  Vector population(k), area(k);
  for (std::size_t j = 0; j < region.size(); ++j) {
    net[region[j]] += sweep.totals.net[j];
    population[region[j]] += sweep.totals.population[j];
    area[region[j]] += sweep.totals.area[j];
    sweep.totals.one_way.each(j, [&](std::size_t i, double flow) {
      if (region[i] != region[j]) result.two_way_migrants -= flow;
    });
  }
  result.impact = interaction::measure_impact(net, population, area);
  return result;
}

// `spent` is freed once the flows have been read, to make room for the model.
void add_beta(const Context& context, const Sweep& sweep,
              const interaction::System& system,
              const interaction::Flows& flows, bool keep, Matrix spent,
              ZonationResult& result) {
  const auto seen = observe(context, system, flows);
  const auto both = interaction::Constraint::kBoth;
  result.outcome = diagnose(context, system, flows, seen, both).outcome;
  if (result.outcome != Outcome::kConverged) return;
  spent = Matrix();
  interaction::Model model(context, system,
                           {both, seen.rows, seen.columns, seen.total}, keep);
  const interaction::Estimate estimate = calibrate(model, seen, sweep.settings);
  result.outcome = estimate.outcome;
  result.beta = estimate.betas[0];
}

ZonationResult analyse_regions(const Context& context, const Sweep& sweep,
                               int scale, int number) {
  const std::size_t k = scale;
  const std::vector<int> region =
      grow_regions(sweep.graph, scale, sweep.method, sweep.seed, number);
  Regions regions(context, sweep, region, k);
  ZonationResult result =
      summarise(sweep, region, k, regions.flows.all(), regions.distances.all(),
                regions.design.unobserved.count());
  const interaction::Flows flows(k, regions.flows.all());
  const interaction::Distances distances(
      interaction::Flows(k, regions.distances.all()));
  add_beta(context, sweep, {distances, regions.design}, flows, true,
           std::move(regions.flows), result);
  return result;
}

ZonationResult summarise_zones(const Context& context, const Sweep& sweep) {
  const std::size_t n = sweep.graph.size();
  Vector flows, distances, scratch(n);
  for (std::size_t j = 0; j < n; ++j) {
    context.check();
    const Span<const double> column = sweep.distances.column(j, scratch);
    sweep.flows.each(j, [&](std::size_t i, double flow) {
      if (!(flow > 0) || i == j) return;
      flows.push_back(flow);
      distances.push_back(column[i]);
    });
  }
  std::vector<int> region(n);
  std::iota(region.begin(), region.end(), 0);
  return summarise(sweep, region, n, flows, distances,
                   sweep.design.unobserved.count());
}

}  // namespace

std::vector<ZonationResult> run_sweep(Context& context, const Sweep& sweep,
                                      Span<const int> scales,
                                      Span<const int> numbers) {
  const std::size_t n = sweep.graph.size();
  // With a region for each zone, every zonation is the zones themselves.
  std::vector<std::size_t> small, large, whole;
  for (std::size_t task = 0; task < scales.size(); ++task) {
    auto& merged = scales[task] > kMostRegionsSideBySide ? large : small;
    (scales[task] == static_cast<int>(n) ? whole : merged).push_back(task);
  }
  std::sort(large.begin(), large.end(), [&](std::size_t a, std::size_t b) {
    return scales[a] > scales[b];
  });
  const auto work = [n](std::uint64_t k) { return n * n / 8 + k * k; };
  for (const std::size_t task : small) context.expect(work(scales[task]));
  for (const std::size_t task : large) context.expect(work(scales[task]));
  context.expect(whole.empty() ? 0 : work(n));

  std::vector<ZonationResult> results(scales.size());
  const auto run = [&](std::size_t task) {
    results[task] =
        analyse_regions(context, sweep, scales[task], numbers[task]);
    context.advance(work(scales[task]));
  };
  ZonationResult zones =
      whole.empty() ? ZonationResult() : summarise_zones(context, sweep);
  for (const std::size_t task : large) {
    if (sweep.keep && scales[task] <= kMostRegionsBesideZones * n) {
      sweep.distances.keep(context);
    }
    run(task);
  }
  if (sweep.keep) sweep.distances.keep(context);
  parallel_for(context, small.size(), [&](std::size_t k) { run(small[k]); });
  if (!whole.empty()) {
    add_beta(context, sweep, {sweep.distances, sweep.design}, sweep.flows,
             sweep.keep, {}, zones);
  }
  for (const std::size_t task : whole) results[task] = zones;
  return results;
}

}  // namespace migrata::zonation
