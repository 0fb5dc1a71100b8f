#ifndef MIGRATA_INTERACTION_MASK_H_
#define MIGRATA_INTERACTION_MASK_H_

#include <vector>

#include "interaction/flows.h"

namespace migrata::interaction {

// Some cells of a square table, held as runs down each column. It is small
// whether nearly none of the cells belong to it or nearly all.
class Mask {
 public:
  struct Run {
    int begin, end;
  };

  // No cells, and with n = 0 no room for any.
  explicit Mask(std::size_t n = 0) : runs_(n) {}

  // The cells that are NaN and, with `unlisted`, those between two zones that
  // are not listed.
  Mask(const Context& context, const Flows& flows, bool unlisted);

  bool unused() const { return runs_.empty(); }
  Span<const Run> runs(std::size_t j) const {
    return unused() ? Span<const Run>() : Span<const Run>(runs_[j]);
  }
  double count() const;

  // Adds rows [begin, end) to column j, below those that it has.
  void add(std::size_t j, std::size_t begin, std::size_t end);

  // Sets the mask's cells in column j.
  void fill(std::size_t j, double value, Span<double> column) const;

 private:
  std::vector<std::vector<Run>> runs_;
};

}  // namespace migrata::interaction

#endif  // MIGRATA_INTERACTION_MASK_H_
