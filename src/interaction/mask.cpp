#include "interaction/mask.h"

#include <algorithm>
#include <cmath>

#include "support/parallel.h"

namespace migrata::interaction {

Mask::Mask(const Context& context, const Flows& flows, bool unlisted)
    : runs_(flows.size()) {
  parallel_for(context, flows.size(), [&](std::size_t j) {
    std::size_t next = 0;
    const auto skip_to = [&](std::size_t row) {
      if (!unlisted) return;
      add(j, next, std::min(row, j));
      add(j, std::max(next, j + 1), row);
      next = row + 1;
    };
    flows.each(j, [&](std::size_t i, double flow) {
      skip_to(i);
      if (std::isnan(flow)) add(j, i, i + 1);
    });
    skip_to(flows.size());
  });
}

double Mask::count() const {
  double cells = 0;
  for (const std::vector<Run>& column : runs_) {
    for (const Run& run : column) cells += run.end - run.begin;
  }
  return cells;
}

void Mask::add(std::size_t j, std::size_t begin, std::size_t end) {
  if (begin >= end) return;
  const Run run{static_cast<int>(begin), static_cast<int>(end)};
  if (!runs_[j].empty() && runs_[j].back().end == run.begin) {
    runs_[j].back().end = run.end;
  } else {
    runs_[j].push_back(run);
  }
}

void Mask::fill(std::size_t j, double value, Span<double> column) const {
  for (const Run& run : runs(j)) {
    std::fill(column.begin() + run.begin, column.begin() + run.end, value);
  }
}

}  // namespace migrata::interaction
