#include "city/radiation.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <numeric>
#include <vector>

#include "support/simd.h"

namespace migrata::city {
namespace {

// Equal distances can differ by rounding when they come from coordinates.
constexpr double kTie = 1e-10;

// A city, or from the number of cities upwards a place of the layer.
struct Site {
  double distance;
  std::size_t index;
};

// The people at each site and the city they belong to. People outside every
// city belong to the one after the last.
struct Residents {
  std::vector<double> people;
  std::vector<std::size_t> city;
};

Residents locate(Span<const double> population, const Layer& layer) {
  const std::size_t n = population.size();
  Residents residents{{population.begin(), population.end()}, {}};
  for (std::size_t j = 0; j < n; ++j) residents.city.push_back(j);
  for (std::size_t place = 0; place < layer.city.size(); ++place) {
    const int city = layer.city[place];
    if (city >= 0) residents.people[city] = 0.0;
    residents.people.push_back(layer.population[place]);
    residents.city.push_back(city >= 0 ? static_cast<std::size_t>(city) : n);
  }
  return residents;
}

// Dealing the sites into rings of equal width leaves few to compare in each.
std::vector<Site> nearest_first(const std::vector<Site>& sites) {
  double farthest = std::numeric_limits<double>::min();
  for (const Site& site : sites) farthest = std::max(farthest, site.distance);
  const std::size_t rings = 4 * sites.size();
  const auto ring = [&](const Site& site) {
    return static_cast<std::int64_t>(site.distance / farthest *
                                     static_cast<double>(rings));
  };
  std::vector<std::size_t> starts(rings + 2, 0);
  for (const Site& site : sites) ++starts[ring(site)];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Site> sorted(sites.size());
  for (const Site& site : sites) sorted[--starts[ring(site)]] = site;
  for (std::size_t first = 0, end = 0; first < sorted.size(); first = end) {
    end = starts[ring(sorted[first]) + 1];
    if (end - first == 1) continue;
    std::sort(
        sorted.data() + first, sorted.data() + end,
        [](const Site& a, const Site& b) { return a.distance < b.distance; });
  }
  return sorted;
}

// The sites that are not the origin's own, nearest first.
std::vector<Site> sites_around(std::size_t origin,
                               Pairs<const double> distances,
                               const Layer& layer, const Residents& residents) {
  std::vector<Site> sites;
  sites.reserve(residents.city.size());
  for (std::size_t k = 0; k < residents.city.size(); ++k) {
    if (residents.city[k] == origin) continue;
    sites.push_back({k < distances.zones() ? distances(origin, k)
                                           : layer.points.distance(origin, k),
                     k});
  }
  return nearest_first(sites);
}

std::vector<double> weigh(std::size_t origin, Span<const double> population,
                          const std::vector<Site>& sites,
                          const Residents& residents) {
  const std::size_t n = population.size();
  std::vector<double> weights(n, 0.0);
  // The people passed so far, in all and by city.
  double passed = 0.0;
  std::vector<double> passed_in(n + 1, 0.0);
  for (std::size_t first = 0, end = 0; first < sites.size(); first = end) {
    const double reach = sites[first].distance * (1.0 + kTie);
    for (end = first; end < sites.size() && sites[end].distance <= reach;
         ++end) {
      const std::size_t j = sites[end].index;
      if (j >= n) continue;
      const double nearer = std::max(passed - passed_in[j], 0.0);
      weights[j] = population[j] / (population[origin] + nearer);
    }
    for (std::size_t k = first; k < end; ++k) {
      const std::size_t site = sites[k].index;
      passed += residents.people[site];
      passed_in[residents.city[site]] += residents.people[site];
    }
    for (std::size_t k = first; k < end; ++k) {
      const std::size_t j = sites[k].index;
      if (j >= n) continue;
      const double within = std::max(passed - passed_in[j], 0.0);
      weights[j] /= population[origin] + within + population[j];
    }
  }
  return weights;
}

}  // namespace

void fill_radiation(Context& context, Span<const double> population,
                    Pairs<const double> distances, const Layer& layer,
                    Span<const double> leavers, Pairs<double> expected) {
  const Residents residents = locate(population, layer);
  for_each_origin(context, population.size(), [&](std::size_t i) {
    const std::vector<double> weights = weigh(
        i, population, sites_around(i, distances, layer, residents), residents);
    const double scale = leavers[i] / simd::sum(weights);
    for (std::size_t j = 0; j < weights.size(); ++j) {
      expected(i, j) = scale * weights[j];
    }
  });
}

}  // namespace migrata::city
