#include "interaction/components.h"

#include <algorithm>
#include <numeric>

namespace migrata::interaction {
namespace {

// Numbers the groups of rows and columns that positive flows join.
void join_by_flows(const Context& context, const System& system,
                   const Flows& flows, const Observed& seen, Support& support) {
  const std::size_t n = system.size();
  std::vector<std::size_t> parent(2 * n);
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](std::size_t x) {
    while (parent[x] != x) x = parent[x] = parent[parent[x]];
    return x;
  };
  auto groups = std::count_if(seen.rows.begin(), seen.rows.end(),
                              [](double total) { return total > 0; });
  std::size_t last = 0;
  for (std::size_t j = 0; j < n; ++j) {
    context.check();
    if (seen.columns[j] <= 0) continue;
    if (groups == 1 && last > 0) {
      parent[n + j] = root(last);
      continue;
    }
    last = n + j;
    ++groups;
    flows.each(j, [&](std::size_t i, double flow) {
      if (system.counts(i, j, flow) && root(i) != root(n + j)) {
        parent[root(i)] = root(n + j);
        --groups;
      }
    });
  }
  std::vector<int> label(2 * n, -1);
  support.part.assign(2 * n, -1);
  for (std::size_t x = 0; x < 2 * n; ++x) {
    if ((x < n ? seen.rows[x] : seen.columns[x - n]) <= 0) continue;
    if (label[root(x)] < 0) label[root(x)] = support.parts++;
    support.part[x] = label[root(x)];
  }
}

// Kosaraju's strongly connected components of a graph held as a matrix.
std::vector<int> strong_components(const std::vector<bool>& edges,
                                   std::size_t n) {
  std::vector<int> label;
  std::vector<std::size_t> finished;
  const auto search = [&](const std::vector<std::size_t>& starts, bool back) {
    label.assign(n, -1);
    std::vector<std::size_t> next(n);
    std::vector<std::size_t> path;
    int count = 0;
    for (const std::size_t start : starts) {
      if (label[start] >= 0) continue;
      label[start] = count;
      path.push_back(start);
      while (!path.empty()) {
        const std::size_t a = path.back();
        const std::size_t b = next[a]++;
        if (b == n) {
          finished.push_back(a);
          path.pop_back();
        } else if (label[b] < 0 && edges[back ? b * n + a : a * n + b]) {
          label[b] = count;
          path.push_back(b);
        }
      }
      ++count;
    }
  };
  std::vector<std::size_t> order(n);
  std::iota(order.begin(), order.end(), 0);
  search(order, false);
  order.assign(finished.rbegin(), finished.rend());
  search(order, true);
  return label;
}

}  // namespace

// An empty cell can take migrants, with the totals kept, only if it lies on a
// cycle that adds to covered cells and takes from positive ones in turn.
Support find_support(const Context& context, const System& system,
                     const Flows& flows, const Observed& seen) {
  Support support;
  join_by_flows(context, system, flows, seen, support);
  if (support.parts <= 1) return support;
  const std::size_t n = system.size();
  Vector covered(n);
  const auto each_crossing = [&](const auto& visit) {
    for (std::size_t j = 0; j < n; ++j) {
      context.check();
      std::fill(covered.begin(), covered.end(), 1.0);
      system.blank(j, 0.0, covered);
      for (std::size_t i = 0; i < n; ++i) {
        const int from = support.part[i];
        const int to = support.part[n + j];
        if (from >= 0 && to >= 0 && from != to && covered[i] > 0) {
          visit(i, j, from, to);
        }
      }
    }
  };
  const std::size_t groups = support.parts;
  std::vector<bool> edges(groups * groups);
  each_crossing([&](std::size_t, std::size_t, int from, int to) {
    edges[from * groups + to] = true;
  });
  const std::vector<int> label = strong_components(edges, groups);
  for (int& part : support.part) part = part < 0 ? part : label[part];
  support.parts = 1 + *std::max_element(label.begin(), label.end());
  each_crossing([&](std::size_t i, std::size_t j, int, int) {
    if (support.forced_zeros.size() < kMostCells) {
      support.forced_zeros.emplace_back(i, j);
    }
  });
  return support;
}

}  // namespace migrata::interaction
