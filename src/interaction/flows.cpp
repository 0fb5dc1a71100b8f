#include "interaction/flows.h"

#include <algorithm>
#include <cmath>

namespace migrata::interaction {

Flows::Flows(std::size_t n, Span<const double> values, bool transposed,
             Span<const int> order)
    : n_(n), values_(values), transposed_(transposed), order_(order) {}

Flows::Flows(std::size_t n, Span<const double> values, Span<const int> rows,
             Span<const int> starts)
    : n_(n), values_(values), rows_(rows), starts_(starts) {}

void Flows::copy_column(std::size_t j, Span<double> out) const {
  if (!starts_.empty()) {
    std::fill(out.begin(), out.end(), 0.0);
  } else if (!transposed_ && order_.empty()) {
    std::copy_n(values_.data() + j * n_, n_, out.data());
    return;
  }
  each(j, [&](std::size_t i, double flow) { out[i] = flow; });
}

void Flows::fill_mask(const Context& context, std::uint8_t unlisted,
                      Span<std::uint8_t> mask) const {
  for (std::size_t j = 0; j < n_; ++j) {
    context.check();
    std::uint8_t* const column = mask.data() + j * n_;
    std::fill_n(column, n_, unlisted);
    column[j] = kObserved;
    each(j, [&](std::size_t i, double flow) {
      column[i] = std::isnan(flow) ? kUnobserved : kObserved;
    });
  }
}

}  // namespace migrata::interaction
