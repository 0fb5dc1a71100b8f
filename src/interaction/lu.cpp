#include "interaction/lu.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "support/parallel.h"
#include "support/simd.h"

namespace migrata::interaction {
namespace {

constexpr std::size_t kPanel = 64;

using View = Eigen::Map<Eigen::MatrixXd, 0, Eigen::OuterStride<>>;

View as_view(const Block& x) {
  return {x.values, static_cast<Eigen::Index>(x.rows),
          static_cast<Eigen::Index>(x.columns),
          Eigen::OuterStride<>(static_cast<Eigen::Index>(x.stride))};
}

Block as_square(Vector& x) {
  const auto n = static_cast<std::size_t>(std::lround(std::sqrt(x.size())));
  return {x.data(), n, n, n};
}

}  // namespace

void subtract_product(const Block& x, const Block& y, const Block& out) {
  as_view(out).noalias() -= as_view(x) * as_view(y);
}

void cross_product(const Block& x, const Block& y, const Block& out) {
  as_view(out).noalias() = as_view(x).transpose() * as_view(y);
}

// A panel's row swaps are not applied to the panels before it, so solve() makes
// them in step with the elimination.
Factors::Factors(const Context& context, const Block& matrix)
    : matrix_(matrix), pivots_(matrix.rows) {
  const std::size_t n = matrix.rows;
  for (std::size_t begin = 0; begin < n; begin += kPanel) {
    const std::size_t end = std::min(begin + kPanel, n);
    factor_panel(begin, end);
    parallel_blocks(context, n - end, kPanel,
                    [&](std::size_t from, std::size_t to) {
                      const Block x = matrix_.part(0, end + from, n, to - from);
                      swap_rows(begin, end, x);
                      eliminate_below(begin, end, x);
                    });
  }
}

void Factors::solve(const Context& context, const Block& sides) const {
  const std::size_t n = matrix_.rows;
  const std::size_t panels = (n + kPanel - 1) / kPanel;
  const auto edge = [n](std::size_t k) { return std::min(k * kPanel, n); };
  for (std::size_t k = 0; k < panels; ++k) {
    context.check();
    swap_rows(edge(k), edge(k + 1), sides);
    eliminate_below(edge(k), edge(k + 1), sides);
  }
  for (std::size_t k = panels; k-- > 0;) {
    context.check();
    eliminate_above(edge(k), edge(k + 1), sides);
  }
}

void Factors::factor_panel(std::size_t begin, std::size_t end) {
  const std::size_t n = matrix_.rows;
  const Block panel = matrix_.part(0, begin, n, end - begin);
  const auto smaller = [](double a, double b) {
    return std::abs(a) < std::abs(b);
  };
  for (std::size_t k = begin; k < end; ++k) {
    const Span<double> column = matrix_.column(k);
    pivots_[k] = std::max_element(column.begin() + k, column.end(), smaller) -
                 column.begin();
    swap_rows(k, k + 1, panel);
    for (std::size_t i = k + 1; i < n; ++i) column[i] /= column[k];
    subtract_product(matrix_.part(k + 1, k, n - k - 1, 1),
                     matrix_.part(k, k + 1, 1, end - k - 1),
                     matrix_.part(k + 1, k + 1, n - k - 1, end - k - 1));
  }
}

void Factors::swap_rows(std::size_t begin, std::size_t end,
                        const Block& x) const {
  for (std::size_t j = 0; j < x.columns; ++j) {
    const Span<double> column = x.column(j);
    for (std::size_t k = begin; k < end; ++k) {
      std::swap(column[k], column[pivots_[k]]);
    }
  }
}

void Factors::eliminate_below(std::size_t begin, std::size_t end,
                              const Block& x) const {
  as_view(matrix_.part(begin, begin, end - begin, end - begin))
      .triangularView<Eigen::UnitLower>()
      .solveInPlace(as_view(x.part(begin, 0, end - begin, x.columns)));
  const std::size_t rest = matrix_.rows - end;
  subtract_product(matrix_.part(end, begin, rest, end - begin),
                   x.part(begin, 0, end - begin, x.columns),
                   x.part(end, 0, rest, x.columns));
}

void Factors::eliminate_above(std::size_t begin, std::size_t end,
                              const Block& x) const {
  as_view(matrix_.part(begin, begin, end - begin, end - begin))
      .triangularView<Eigen::Upper>()
      .solveInPlace(as_view(x.part(begin, 0, end - begin, x.columns)));
  subtract_product(matrix_.part(0, begin, begin, end - begin),
                   x.part(begin, 0, end - begin, x.columns),
                   x.part(0, 0, begin, x.columns));
}

Vector invert(const Context& context, Vector matrix) {
  Vector inverse(matrix.size());
  as_view(as_square(inverse)).setIdentity();
  Factors(context, as_square(matrix)).solve(context, as_square(inverse));
  return inverse;
}

Vector multiply(const Vector& matrix, const Vector& x) {
  Vector product(x.size());
  for (std::size_t j = 0; j < x.size(); ++j) {
    simd::axpy(x[j], {&matrix[j * x.size()], x.size()}, product);
  }
  return product;
}

Vector sandwich(Vector bread, Vector meat) {
  Vector half(meat.size());
  const View slice = as_view(as_square(bread));
  as_view(as_square(half)) = slice.lazyProduct(as_view(as_square(meat)));
  as_view(as_square(meat)) =
      as_view(as_square(half)).lazyProduct(slice.transpose());
  return meat;
}

}  // namespace migrata::interaction
