#include "interaction/arrays.h"

#include <algorithm>
#include <array>
#include <limits>

#include "support/maths.h"
#include "support/pages.h"
#include "support/parallel.h"
#include "support/simd_pack.h"

namespace migrata::interaction {
namespace {

#define MIGRATA_KERNELS "interaction/kernels.h"
#include "support/simd_each.h"

std::size_t block_count(std::size_t n) {
  return n <= 512 ? 1 : (n <= 2048 ? 8 : 32);
}

// Calls visit(begin, end, totals) for ranges of `count` columns that start at
// multiples of four and depend on the sizes alone. Returns each one's totals.
template <typename Visit>
std::vector<Vector> for_ranges(const Context& context, std::size_t n,
                               std::size_t count, double start,
                               const Visit& visit) {
  const std::size_t blocks = block_count(n);
  const auto edge = [&](std::size_t block) {
    return block == blocks ? count : block * count / blocks / 4 * 4;
  };
  std::vector<Vector> totals(blocks);
  parallel_for(context, blocks, [&](std::size_t block) {
    totals[block].assign(n, start);
    visit(edge(block), edge(block + 1), totals[block]);
  });
  return totals;
}

void visit_range(const Context& context, std::size_t j, std::size_t end,
                 const Scratch& scratch, const ColumnVisit& visit) {
  for (; j < end; ++j) {
    context.check();
    visit(j, scratch.work);
  }
}

std::vector<Vector> visit_ranges(const Context& context, std::size_t n,
                                 double start, const ColumnVisit& visit) {
  return for_ranges(context, n, n, start,
                    [&](std::size_t j, std::size_t end, Vector& totals) {
                      visit_range(context, j, end, Scratch(n, 0, totals),
                                  visit);
                    });
}

double finite_peak(Span<const double> x) {
  return std::max(simd::largest(x), std::numeric_limits<double>::lowest());
}

Vector add_up(std::vector<Vector> totals) {
  for (std::size_t block = 1; block < totals.size(); ++block) {
    simd::axpy(1.0, totals[block], totals[0]);
  }
  return std::move(totals[0]);
}

}  // namespace

void finite_log(Span<const double> x, Span<double> out) {
  MIGRATA_DISPATCH(finite_log)(x.data(), out.data(), x.size());
}

void subtract_scaled(Span<const double> x, double scale, Span<const double> y,
                     Span<double> out) {
  const auto kernel = MIGRATA_DISPATCH(subtract_scaled);
  kernel(x.data(), scale, y.data(), out.data(), x.size());
}

void scaled_product(double scale, Span<const double> x, Span<const double> y,
                    Span<double> out) {
  const auto kernel = MIGRATA_DISPATCH(scaled_product);
  kernel(scale, x.data(), y.data(), out.data(), x.size());
}

double exp_below_peak(Span<const double> x, Span<double> out) {
  const double peak = finite_peak(x);
  MIGRATA_DISPATCH(exp_below)(x.data(), peak, out.data(), x.size());
  return peak;
}

Weighed exp_and_sum(Span<double> x, Span<const double> factors,
                    Span<const double> values) {
  const auto kernel = MIGRATA_DISPATCH(exp_and_sum);
  return kernel(x.data(), finite_peak(x), factors.data(), values.data(),
                x.size());
}

void add_odds(Span<const double> parts, Span<const double> wholes,
              Span<double> out) {
  const auto kernel = MIGRATA_DISPATCH(add_odds);
  kernel(parts.data(), wholes.data(), out.data(), out.size());
}

void keep_least(Span<const double> x, Span<double> least) {
  MIGRATA_DISPATCH(keep_least)(x.data(), least.data(), x.size());
}

Matrix::Matrix(std::size_t rows, std::size_t columns, bool aligned)
    : rows_(rows),
      columns_(columns),
      stride_(aligned ? (rows + 7) / 8 * 8 : rows) {
  const std::size_t bytes = columns * stride_ * sizeof(double);
  const std::size_t boundary = bytes >= kLeastForHugePages ? kHugePage : 64;
  std::size_t room = bytes + boundary;
  storage_.reset(new double[room / sizeof(double)]);
  void* start = storage_.get();
  values_ = static_cast<double*>(std::align(boundary, bytes, start, room));
  prefer_huge_pages(values_, bytes);
}

Vector Matrix::there_and_back(const Context& context, Span<const double> x,
                              const Factor& factor) const {
  const auto dots = MIGRATA_DISPATCH(dot_four);
  const auto add = MIGRATA_DISPATCH(add_four);
  return add_up(for_ranges(
      context, rows_, columns_, 0.0,
      [&](std::size_t j, std::size_t end, Vector& sums) {
        for (; j + 4 <= end; j += 4) {
          context.check();
          std::array<double, 4> four{};
          dots(column(j).data(), stride_, x.data(), four.data(), rows_);
          for (std::size_t k = 0; k < 4; ++k) four[k] = factor(j + k, four[k]);
          add(column(j).data(), stride_, four.data(), sums.data(), rows_);
        }
        for (; j < end; ++j) {
          simd::axpy(factor(j, simd::dot(column(j), x)), column(j), sums);
        }
      }));
}

Scratch::Scratch(std::size_t n, std::size_t spare, Span<double> rows)
    : storage(n, ColumnWork::kNamed + spare, true),
      work{rows,
           storage.column(0),
           storage.column(1),
           storage.column(2),
           storage.column(3),
           storage.column(4),
           storage.column(5),
           &storage} {}

Vector for_columns(const Context& context, std::size_t n,
                   const ColumnVisit& visit) {
  return add_up(visit_ranges(context, n, 0.0, visit));
}

void for_some_columns(const Context& context, std::size_t n, std::size_t count,
                      std::size_t spare, const ColumnVisit& visit) {
  const std::size_t blocks = n > 256 && n <= 512 ? 4 : block_count(n);
  parallel_for(context, blocks, [&](std::size_t block) {
    visit_range(context, block * count / blocks, (block + 1) * count / blocks,
                Scratch(n, spare), visit);
  });
}

Vector least_by_row(const Context& context, std::size_t n,
                    const ColumnVisit& visit) {
  std::vector<Vector> least = visit_ranges(context, n, kInfinity, visit);
  for (const Vector& block : least) keep_least(block, least[0]);
  return std::move(least[0]);
}

}  // namespace migrata::interaction
