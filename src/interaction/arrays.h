#ifndef MIGRATA_INTERACTION_ARRAYS_H_
#define MIGRATA_INTERACTION_ARRAYS_H_

// Loops over the columns of a square matrix, and over one column.

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

#include "support/context.h"
#include "support/span.h"

namespace migrata::interaction {

using Vector = std::vector<double>;

// out = log(x), with a finite value in place of log(0).
void finite_log(Span<const double> x, Span<double> out);
// out = x - scale * y
void subtract_scaled(Span<const double> x, double scale, Span<const double> y,
                     Span<double> out);
// out = scale * x * y
void scaled_product(double scale, Span<const double> x, Span<const double> y,
                    Span<double> out);
// out = exp(x - max(x)). Returns max(x).
double exp_below_peak(Span<const double> x, Span<double> out);
// The greatest x, and the sums of exp(x - peak) times `factors` and times both
// `factors` and `values`.
struct Weighed {
  double peak, sum, moment;
};
// As exp_below_peak(x, x), with those sums.
Weighed exp_and_sum(Span<double> x, Span<const double> factors,
                    Span<const double> values);
// out += parts / (wholes - parts), where that is at most 10,000.
void add_odds(Span<const double> parts, Span<const double> wholes,
              Span<double> out);
// least = min(least, x)
void keep_least(Span<const double> x, Span<double> least);

// A matrix by columns, whose values start unset.
class Matrix {
 public:
  using Factor = std::function<double(std::size_t j, double dot)>;

  Matrix() = default;
  // With `aligned`, padding starts each column on a cache line.
  Matrix(std::size_t rows, std::size_t columns, bool aligned = false);

  bool empty() const { return columns_ == 0; }
  std::size_t rows() const { return rows_; }
  // Includes any padding.
  Span<double> all() const { return {values_, columns_ * stride_}; }
  std::size_t stride() const { return stride_; }
  Span<double> column(std::size_t j) const {
    return {values_ + j * stride_, rows_};
  }

  // For each column j, calls factor(j, x'column) and adds the column times the
  // result to the vector returned. The matrix is read from memory once.
  Vector there_and_back(const Context& context, Span<const double> x,
                        const Factor& factor) const;

 private:
  std::size_t rows_ = 0, columns_ = 0, stride_ = 0;
  std::unique_ptr<double[]> storage_;
  double* values_ = nullptr;
};

// What the visit to one column may write to: running totals by row, and
// columns of scratch.
struct ColumnWork {
  Span<double> rows, first, second, third, fourth, distances, costs;
  const Matrix* storage;

  static constexpr std::size_t kNamed = 6;
  Span<double> spare(std::size_t k) const {
    return storage->column(kNamed + k);
  }
};

// Owns the scratch of a ColumnWork.
struct Scratch {
  explicit Scratch(std::size_t n, std::size_t spare = 0,
                   Span<double> rows = {});

  Matrix storage;
  ColumnWork work;
};

using ColumnVisit = std::function<void(std::size_t j, const ColumnWork& work)>;

// Calls visit(j, work) for each of n columns, on several threads if n is large,
// and returns the totals by row. They do not depend on the thread count.
Vector for_columns(const Context& context, std::size_t n,
                   const ColumnVisit& visit);

// The same for `count` columns of n rows, without totals. There being none to
// add up, smaller matrices gain from threads too.
void for_some_columns(const Context& context, std::size_t n, std::size_t count,
                      std::size_t spare, const ColumnVisit& visit);

// As for_columns(), but work.rows starts infinite and the least is returned.
Vector least_by_row(const Context& context, std::size_t n,
                    const ColumnVisit& visit);

}  // namespace migrata::interaction

#endif  // MIGRATA_INTERACTION_ARRAYS_H_
