#ifndef MIGRATA_INTERACTION_FLOWS_H_
#define MIGRATA_INTERACTION_FLOWS_H_

#include <cstddef>

#include "interaction/arrays.h"

namespace migrata::interaction {

// A view of a square table of flows or other values, which is never copied.
class Flows {
 public:
  // A whole matrix, read transposed if `transposed`. Zone k of the view is zone
  // order[k] of the matrix, numbered from 1; an empty `order` keeps its own.
  Flows(std::size_t n, Span<const double> values, bool transposed = false,
        Span<const int> order = {});

  // The listed cells of each column in turn. `starts` holds n + 1 offsets into
  // `values` and `rows`, which are numbered from 1.
  Flows(std::size_t n, Span<const double> values, Span<const int> rows,
        Span<const int> starts);

  std::size_t size() const { return n_; }

  // Calls visit(i, flow) for the cells of a column, at least those that are
  // positive. An unknown flow is NaN, in a cell that the mask must exclude.
  template <typename Visit>
  void each(std::size_t j, const Visit& visit) const {
    if (!starts_.empty()) {
      for (int k = starts_[j]; k < starts_[j + 1]; ++k) {
        visit(static_cast<std::size_t>(rows_[k] - 1), values_[k]);
      }
      return;
    }
    const std::size_t step = transposed_ ? n_ : 1;
    const std::size_t own = order_.empty() ? j : order_[j] - 1;
    const double* column = values_.data() + own * (transposed_ ? 1 : n_);
    if (order_.empty()) {
      for (std::size_t i = 0; i < n_; ++i) visit(i, column[i * step]);
    } else {
      for (std::size_t i = 0; i < n_; ++i) {
        visit(i, column[(order_[i] - 1) * step]);
      }
    }
  }

  void copy_column(std::size_t j, Span<double> out) const;

  // Whether the columns lie in memory as they are read.
  bool is_plain() const {
    return starts_.empty() && !transposed_ && order_.empty();
  }
  Span<const double> plain_column(std::size_t j) const {
    return {values_.data() + j * n_, n_};
  }

 private:
  std::size_t n_;
  Span<const double> values_;
  bool transposed_ = false;
  Span<const int> order_, rows_, starts_;
};

}  // namespace migrata::interaction

#endif  // MIGRATA_INTERACTION_FLOWS_H_
