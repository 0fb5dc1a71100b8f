#include "zonation/grow.h"

#include <algorithm>
#include <numeric>

#include "support/error.h"

namespace migrata::zonation {
namespace {

constexpr int kFree = -1;

// A breadth-first search from all the queued zones at once.
void spread(const Graph& graph, std::vector<int> queue,
            std::vector<int>& region) {
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const int zone = queue[next];
    for (const int other : graph.neighbours(zone)) {
      if (region[other] != kFree) continue;
      region[other] = region[zone];
      queue.push_back(other);
    }
  }
}

int take(std::vector<int>& values, std::size_t at) {
  const int value = values[at];
  values[at] = values.back();
  values.pop_back();
  return value;
}

void annex_one_by_one(const Graph& graph, const std::vector<int>& seeds,
                      Random& random, std::vector<int>& region) {
  std::vector<std::vector<int>> borders;
  borders.reserve(seeds.size());
  for (const int seed : seeds) borders.push_back(graph.neighbours(seed));
  std::vector<int> growing(seeds.size());
  std::iota(growing.begin(), growing.end(), 0);
  while (!growing.empty()) {
    const std::size_t at = random.index(growing.size());
    std::vector<int>& border = borders[growing[at]];
    int zone = kFree;
    while (zone == kFree && !border.empty()) {
      const int drawn = take(border, random.index(border.size()));
      if (region[drawn] == kFree) zone = drawn;
    }
    if (zone == kFree) {
      take(growing, at);
      continue;
    }
    region[zone] = growing[at];
    for (const int other : graph.neighbours(zone)) {
      if (region[other] == kFree &&
          std::find(border.begin(), border.end(), other) == border.end()) {
        border.push_back(other);
      }
    }
  }
}

}  // namespace

Graph::Graph(std::size_t zones, Span<const int> from, Span<const int> to)
    : neighbours_(zones) {
  for (std::size_t k = 0; k < from.size(); ++k) {
    neighbours_[from[k] - 1].push_back(to[k] - 1);
  }
  for (std::vector<int>& list : neighbours_)
    std::sort(list.begin(), list.end());
}

std::vector<int> Graph::parts() const {
  std::vector<int> part(size(), kFree);
  int count = 0;
  for (std::size_t zone = 0; zone < size(); ++zone) {
    if (part[zone] != kFree) continue;
    part[zone] = count++;
    spread(*this, {static_cast<int>(zone)}, part);
  }
  return part;
}

std::vector<int> grow_regions(const Graph& graph, int regions, Method method,
                              std::uint64_t seed, int number) {
  if (regions < 1 || static_cast<std::size_t>(regions) > graph.size()) {
    throw Error("There must be between one region and one for each zone.");
  }
  Random random(seed, regions, number);
  std::vector<int> seeds(graph.size());
  std::iota(seeds.begin(), seeds.end(), 0);
  random.shuffle(seeds);
  seeds.resize(regions);
  std::vector<int> region(graph.size(), kFree);
  for (int k = 0; k < regions; ++k) region[seeds[k]] = k;
  if (method == Method::kWave) {
    spread(graph, seeds, region);
  } else {
    annex_one_by_one(graph, seeds, random, region);
  }
  if (std::find(region.begin(), region.end(), kFree) != region.end()) {
    throw Error("The zones are not all connected.");
  }
  return region;
}

}  // namespace migrata::zonation
