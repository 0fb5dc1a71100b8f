#include "interaction/distances.h"

namespace migrata::interaction {

void Distances::keep(const Context& context) {
  if (!kept_.empty() || (table_ && table_->is_plain())) return;
  kept_ = Matrix(n_, n_, true);
  for_columns(context, n_, [&](std::size_t j, const ColumnWork& /*work*/) {
    fill(j, kept_.column(j));
  });
}

Span<const double> Distances::column(std::size_t j,
                                     Span<double> scratch) const {
  if (!kept_.empty()) return kept_.column(j);
  if (table_ && table_->is_plain() && within_.empty()) {
    return table_->plain_column(j);
  }
  fill(j, scratch);
  return scratch;
}

void Distances::fill(std::size_t j, Span<double> out) const {
  if (points_) points_->measure(j, out);
  if (table_) table_->copy_column(j, out);
  if (!within_.empty()) out[j] = within_[j];
}

}  // namespace migrata::interaction
