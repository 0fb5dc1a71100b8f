#ifndef MIGRATA_INTERACTION_LU_H_
#define MIGRATA_INTERACTION_LU_H_

// Dense linear algebra in steps short enough to be cancelled, which a library's
// factorisation of thousands of rows is not.

#include <cstddef>
#include <vector>

#include "interaction/arrays.h"

namespace migrata::interaction {

// A view of part of a matrix that is stored by column.
struct Block {
  double* values;
  std::size_t rows, columns, stride;

  Span<double> column(std::size_t j) const {
    return {values + j * stride, rows};
  }
  Block part(std::size_t row, std::size_t column, std::size_t height,
             std::size_t width) const {
    return {values + column * stride + row, height, width, stride};
  }
};

// out -= x y
void subtract_product(const Block& x, const Block& y, const Block& out);
// out = x' y
void cross_product(const Block& x, const Block& y, const Block& out);

// The LU factors of a square matrix, with partial pivoting, in its own storage.
class Factors {
 public:
  Factors(const Context& context, const Block& matrix);

  // Replaces each column b of `sides` with the x that solves matrix x = b.
  void solve(const Context& context, const Block& sides) const;

 private:
  void factor_panel(std::size_t begin, std::size_t end);
  void swap_rows(std::size_t begin, std::size_t end, const Block& x) const;
  void eliminate_below(std::size_t begin, std::size_t end,
                       const Block& x) const;
  void eliminate_above(std::size_t begin, std::size_t end,
                       const Block& x) const;

  Block matrix_;
  std::vector<std::size_t> pivots_;
};

// For small square matrices, by column. A singular one gives values that are
// huge or not finite.
Vector invert(const Context& context, Vector matrix);
Vector multiply(const Vector& matrix, const Vector& x);
// bread meat bread'
Vector sandwich(Vector bread, Vector meat);

}  // namespace migrata::interaction

#endif  // MIGRATA_INTERACTION_LU_H_
