#include "city/partitions.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "support/random.h"
#include "support/simd.h"

namespace migrata::city {
namespace {

// The cities from `first` up to, but without, `second`.
using Group = std::pair<std::size_t, std::size_t>;

struct GroupFit {
  double beta = kMissing;
  double observed = 0.0;
  double zeros = 0.0;
};

std::vector<Group> cut(const std::vector<double>& log_size, double start,
                       double width) {
  const auto interval = [&](std::size_t city) {
    return std::floor((log_size[city] - start) / width);
  };
  std::vector<Group> groups;
  for (std::size_t first = 0; first < log_size.size();) {
    std::size_t end = first + 1;
    while (end < log_size.size() && interval(end) == interval(first)) ++end;
    groups.emplace_back(first, end);
    first = end;
  }
  return groups;
}

// A destination's exposure is the population that could have been seen to
// move there: the group's, less its own and that of unobserved origins. Any
// `influence` gets that of each destination.
GroupFit fit_group(Group group, Span<const double> population,
                   const std::vector<double>& log_size,
                   Pairs<const double> flows, Method method,
                   Span<double> influence = {}) {
  std::vector<std::size_t> destinations;
  Observations data;
  data.log_size.reserve(flows.zones());
  data.count.reserve(flows.zones());
  data.offset.reserve(flows.zones());
  GroupFit fit;
  for (std::size_t j = 0; j < flows.zones(); ++j) {
    double arrivals = 0.0;
    double exposure = 0.0;
    for (std::size_t i = group.first; i < group.second; ++i) {
      if (i == j || std::isnan(flows(i, j))) continue;
      arrivals += flows(i, j);
      exposure += population[i];
    }
    if (exposure == 0.0) continue;
    data.log_size.push_back(log_size[j]);
    data.count.push_back(arrivals);
    if (!influence.empty()) destinations.push_back(j);
    data.offset.push_back(exposure);
    fit.observed += 1.0;
    fit.zeros += arrivals == 0.0 ? 1.0 : 0.0;
  }
  simd::log(data.offset, data.offset);
  const PowerLaw law = fit_power_law(data, method);
  fit.beta = law.beta;
  for (std::size_t k = 0;
       k < std::min(destinations.size(), law.influence.size()); ++k) {
    influence[destinations[k]] = law.influence[k];
  }
  return fit;
}

}  // namespace

std::vector<Partition> fit_partitions(Context& context,
                                      Span<const double> population,
                                      Pairs<const double> flows,
                                      Span<const int> tasks,
                                      const PartitionSettings& settings) {
  std::vector<double> log_size(population.size());
  simd::log(population, log_size);

  std::vector<Partition> partitions(tasks.size());
  std::vector<std::vector<Group>> groups(tasks.size());
  parallel_for(context, tasks.size(), [&](std::size_t k) {
    Random random(settings.seed, tasks[k]);
    const double range = settings.most_width - settings.least_width;
    partitions[k].width = settings.least_width + range * random.uniform();
    partitions[k].start = log_size[0] - partitions[k].width * random.uniform();
    groups[k] = cut(log_size, partitions[k].start, partitions[k].width);
  });

  // Partitions often group the same cities, so each group is fitted once.
  std::map<Group, GroupFit> fits;
  std::vector<std::pair<const Group, GroupFit>*> distinct;
  for (const std::vector<Group>& own : groups) {
    context.check();
    for (const Group& group : own) {
      const auto [entry, added] = fits.try_emplace(group);
      if (added) distinct.push_back(&*entry);
    }
  }
  context.expect(distinct.size());
  parallel_for(context, distinct.size(), [&](std::size_t k) {
    distinct[k]->second = fit_group(distinct[k]->first, population, log_size,
                                    flows, settings.method);
    context.advance();
  });

  parallel_for(context, tasks.size(), [&](std::size_t k) {
    Partition& partition = partitions[k];
    for (const Group& group : groups[k]) {
      const GroupFit& fit = std::as_const(fits).at(group);
      partition.beta.resize(group.second, fit.beta);
      partition.intervals += 1.0;
      partition.observed += fit.observed;
      partition.zeros += fit.zeros;
    }
  });
  return partitions;
}

std::vector<Sandwich> curve_variances(
    Context& context, Span<const double> population, Pairs<const double> flows,
    Span<const double> starts, Span<const double> widths, Method method) {
  const std::size_t n = population.size();
  std::vector<double> log_size(n);
  simd::log(population, log_size);
  std::map<Group, double> tally;
  for (std::size_t k = 0; k < starts.size(); ++k) {
    context.check();
    for (const Group& group : cut(log_size, starts[k], widths[k]))
      ++tally[group];
  }
  const std::vector<std::pair<Group, double>> groups(tally.begin(),
                                                     tally.end());

  // From one city to the next, the change in its summed influences and then in
  // its number of exponents.
  std::vector<std::vector<double>> changes(n + 1, std::vector<double>(n + 1));
  constexpr std::size_t kBatch = 512;
  context.expect(groups.size());
  for (std::size_t first = 0; first < groups.size(); first += kBatch) {
    std::vector<std::vector<double>> batch(
        std::min(kBatch, groups.size() - first));
    parallel_for(context, batch.size(), [&](std::size_t k) {
      batch[k].resize(n + 1);
      const GroupFit fit = fit_group(groups[first + k].first, population,
                                     log_size, flows, method, batch[k]);
      batch[k][n] = std::isnan(fit.beta) ? 0.0 : 1.0;
    });
    for (std::size_t k = 0; k < batch.size(); ++k) {
      const auto& [group, times] = groups[first + k];
      simd::axpy(times, batch[k], changes[group.first]);
      simd::axpy(-times, batch[k], changes[group.second]);
    }
    context.advance(batch.size());
  }
  std::vector<Sandwich> variances(n);
  std::vector<double> sums(n + 1);
  for (std::size_t city = 0; city < n; ++city) {
    simd::axpy(1.0, changes[city], sums);
    for (std::size_t j = 0; j < n; ++j) variances[city].add(sums[j] / sums[n]);
  }
  return variances;
}

}  // namespace migrata::city
