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
  PowerLaw law;
  double observed = 0.0;
  double zeros = 0.0;
};

std::vector<Group> cut(const std::vector<double>& log_size,
                       const Partition& partition) {
  const auto interval = [&](std::size_t city) {
    return std::floor((log_size[city] - partition.start) / partition.width);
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
// move there: the group's, less its own and that of unobserved origins.
GroupFit fit_group(Group group, Span<const double> population,
                   const std::vector<double>& log_size,
                   Pairs<const double> flows, Method method) {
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
    data.offset.push_back(exposure);
    fit.observed += 1.0;
    fit.zeros += arrivals == 0.0 ? 1.0 : 0.0;
  }
  simd::log(data.offset, data.offset);
  fit.law = fit_power_law(data, method);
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
    groups[k] = cut(log_size, partitions[k]);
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
      partition.beta.resize(group.second, fit.law.beta);
      partition.variance.resize(group.second, fit.law.beta_variance);
      partition.intervals += 1.0;
      partition.observed += fit.observed;
      partition.zeros += fit.zeros;
    }
  });
  return partitions;
}

}  // namespace migrata::city
