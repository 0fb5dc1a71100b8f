#include "zonation/sweep.h"

#include <algorithm>
#include <optional>

#include "support/parallel.h"
#include "support/simd.h"

namespace migrata::zonation {
namespace {

using interaction::Outcome;
using interaction::Square;
using interaction::Vector;

// Larger zonations run one at a time, with the threads inside, so that memory
// does not grow with the number of threads. R's check_memory() call knows this.
constexpr int kMostRegionsSideBySide = 1024;

// Above this share of the zones, a zonation's two matrices and the zones' own
// distances together would come close to three matrices of the zones.
constexpr double kMostRegionsBesideZones = 0.8;

// The distances between zones, measured afresh for each use until keep().
class ZoneDistances {
 public:
  explicit ZoneDistances(const Sweep& sweep) : sweep_(sweep) {}

  void keep(const Context& context) {
    if (!kept_.all().empty()) return;
    kept_ = Square(sweep_.graph.size());
    parallel_for(context, sweep_.graph.size(),
                 [&](std::size_t j) { sweep_.measure(j, kept_.column(j)); });
  }

  Span<const double> column(std::size_t j, Span<double> scratch) const {
    if (!kept_.all().empty()) return kept_.column(j);
    sweep_.measure(j, scratch);
    return scratch;
  }

 private:
  const Sweep& sweep_;
  Square kept_{0};
};

// The flows, mean distances and unobserved pairs between regions.
struct Regions {
  Regions(const Context& context, const Sweep& sweep,
          const ZoneDistances& zones, const std::vector<int>& region,
          std::size_t k);

  // The flows are dropped before a model is built, to make room for it.
  std::optional<Square> flows;
  Square distances;
  std::vector<std::uint8_t> mask;
};

Regions::Regions(const Context& context, const Sweep& sweep,
                 const ZoneDistances& zones, const std::vector<int>& region,
                 std::size_t k)
    : flows(k), distances(k), mask(sweep.mask.empty() ? 0 : k * k) {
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
      const Span<double> y = flows->column(b);
      std::fill(y.begin(), y.end(), 0.0);
      std::fill(to_region.begin(), to_region.end(), 0.0);
      for (const std::size_t j : members[b]) {
        sweep.flows.each(j, [&](std::size_t i, double flow) {
          y[region[i]] += std::max(0.0, flow);  // Zero for an unknown flow.
        });
        simd::axpy(shares[b], zones.column(j, scratch), to_region);
      }
      std::fill(sums.begin(), sums.end(), 0.0);
      for (std::size_t i = 0; i < n; ++i) sums[region[i]] += to_region[i];
      simd::multiply(sums, shares, distances.column(b));
      y[b] = 0;
      if (mask.empty()) continue;
      std::fill(sums.begin(), sums.end(), 0.0);
      for (const std::size_t j : members[b]) {
        for (std::size_t i = 0; i < n; ++i) {
          sums[region[i]] += sweep.mask[j * n + i] != 0 ? 1 : 0;
        }
      }
      for (std::size_t a = 0; a < k; ++a) {
        const double pairs = members[a].size() * members[b].size();
        if (a != b && sums[a] >= (sweep.partial ? pairs : 1.0)) {
          mask[b * k + a] = interaction::kUnobserved;
          y[a] = 0;
        }
      }
    }
  });
}

ZonationResult analyse(const Context& context, const Sweep& sweep,
                       const ZoneDistances& zones, int scale, int number) {
  const std::size_t k = scale;
  Regions regions(
      context, sweep, zones,
      grow_regions(sweep.graph, scale, sweep.method, sweep.seed, number), k);
  const Span<const double> counts = regions.flows->all();
  const Span<const double> distances = regions.distances.all();
  const double pairs =
      k * (k - 1) - std::count(regions.mask.begin(), regions.mask.end(),
                               interaction::kUnobserved);
  const interaction::Flows flows(k, counts);
  const interaction::System system(k, distances, regions.mask, false,
                                   sweep.decay);
  const auto seen = observe(context, system, flows, sweep.settings.calibration);
  ZonationResult result;
  result.indicators =
      interaction::describe(counts, distances, seen.rows, seen.columns, pairs);
  const auto both = interaction::Constraint::kBoth;
  result.outcome = diagnose(context, system, flows, seen, both).outcome;
  if (result.outcome != Outcome::kConverged) return result;
  regions.flows.reset();
  interaction::Model model(context, system,
                           {both, seen.rows, seen.columns, seen.total});
  const interaction::Estimate estimate = calibrate(model, seen, sweep.settings);
  result.outcome = estimate.outcome;
  result.beta = estimate.betas[0];
  return result;
}

}  // namespace

std::vector<ZonationResult> run_sweep(Context& context, const Sweep& sweep,
                                      Span<const int> scales,
                                      Span<const int> numbers) {
  const std::size_t n = sweep.graph.size();
  ZoneDistances zones(sweep);
  const auto work = [n](std::uint64_t k) { return n * n / 8 + k * k; };
  for (const int scale : scales) context.expect(work(scale));
  std::vector<ZonationResult> results(scales.size());
  const auto run = [&](std::size_t task) {
    results[task] = analyse(context, sweep, zones, scales[task], numbers[task]);
    context.advance(work(scales[task]));
  };
  std::vector<std::size_t> large;
  for (std::size_t task = 0; task < scales.size(); ++task) {
    if (scales[task] > kMostRegionsSideBySide) large.push_back(task);
  }
  std::sort(large.begin(), large.end(), [&](std::size_t a, std::size_t b) {
    return scales[a] > scales[b];
  });
  for (const std::size_t task : large) {
    if (scales[task] <= kMostRegionsBesideZones * n) zones.keep(context);
    run(task);
  }
  if (large.size() < scales.size()) zones.keep(context);
  parallel_for(context, scales.size(), [&](std::size_t task) {
    if (scales[task] <= kMostRegionsSideBySide) run(task);
  });
  return results;
}

}  // namespace migrata::zonation
