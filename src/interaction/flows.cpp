#include "interaction/flows.h"

#include <algorithm>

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
  } else if (is_plain()) {
    std::copy_n(values_.data() + j * n_, n_, out.data());
    return;
  }
  each(j, [&](std::size_t i, double flow) { out[i] = flow; });
}

}  // namespace migrata::interaction
