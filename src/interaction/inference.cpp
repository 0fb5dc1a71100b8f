#include "interaction/inference.h"

#include <algorithm>

#include "interaction/lu.h"
#include "interaction/scores.h"
#include "support/sandwich.h"
#include "support/simd.h"

namespace migrata::interaction {
namespace {

// The fitted total that a cell shares a factor with, other than its row's.
double column_size(const Margins& margins, std::size_t j) {
  return margins.constraint == Constraint::kTotal ? margins.total
                                                  : margins.columns[j];
}

// How far each cell's error moves each term: its residual times z, through the
// inverse of the slopes.
class Influence {
 public:
  Influence(const Context& context, const Projection& projection,
            const Flows& flows, const Scores& sums, Variance variance)
      : projection_(projection),
        flows_(flows),
        variance_(variance),
        bread_(invert(context, sums.slopes)),
        precision_(invert(context, sums.squares)) {}

  std::size_t terms() const { return projection_.terms(); }

  // Writes column j of term t to out(t). Uses a spare column for each term.
  template <typename Out>
  void fill(std::size_t j, const ColumnWork& work, const Out& out) const {
    const Model& model = projection_.model();
    projection_.describe(model.system().column(j, work), work);
    const Span<const double> mu = work.first;
    column_residuals(model, flows_, j, variance_, mu,
                     terms() > 1 ? pull(j, work) : mu, work.third, work.fourth);
    for (std::size_t t = 0; t < terms(); ++t) {
      combine(bread_, t, work, work.third);
      simd::multiply(work.third, work.fourth, out(t));
    }
  }

 private:
  // out = row t of the matrix times z.
  void combine(const Vector& matrix, std::size_t t, const ColumnWork& work,
               Span<double> out) const {
    std::fill(out.begin(), out.end(), 0.0);
    for (std::size_t u = 0; u < terms(); ++u) {
      simd::axpy(matrix[u * terms() + t], work.spare(u), out);
    }
  }

  // A covariate may rest on few pairs, so their leverage on the terms counts.
  Span<const double> pull(std::size_t j, const ColumnWork& work) const {
    const double size = column_size(projection_.model().margins(), j);
    std::fill(work.second.begin(), work.second.end(), 1.0);
    for (std::size_t t = 0; t < terms(); ++t) {
      combine(precision_, t, work, work.third);
      simd::multiply(work.third, work.spare(t), work.third);
      simd::axpy(size, work.third, work.second);
    }
    simd::multiply(work.second, work.first, work.second);
    return work.second;
  }

  const Projection& projection_;
  const Flows& flows_;
  Variance variance_;
  Vector bread_, precision_;
};

// Adds the influence of cell (i, j) to that of (j, i), for the pairs whose
// first zone is in a band of columns. Each column of `sums` gains their
// products, term by term, and then their fourth powers.
void add_band(const Context& context, const Influence& influence,
              std::size_t begin, std::size_t end, const Matrix& band,
              const Matrix& sums) {
  const std::size_t n = band.rows();
  const std::size_t p = influence.terms();
  const auto held = [&](std::size_t j, std::size_t t) {
    return band.column((j - begin) * p + t);
  };
  for_some_columns(
      context, n, end - begin, p, [&](std::size_t k, const ColumnWork& work) {
        influence.fill(begin + k, work,
                       [&](std::size_t t) { return held(begin + k, t); });
      });
  for_some_columns(
      context, n, n - begin, 2 * p, [&](std::size_t k, const ColumnWork& work) {
        const std::size_t j = begin + k;
        const auto own = [&](std::size_t t) {
          return j < end ? held(j, t) : work.spare(p + t);
        };
        if (j >= end) influence.fill(j, work, own);
        const auto pairs = [&](std::size_t t) {
          return Span<double>(work.spare(t).data(),
                              std::min(j + 1, end) - begin);
        };
        for (std::size_t t = 0; t < p; ++t) {
          const Span<const double> there = own(t);
          const Span<double> both = pairs(t);
          for (std::size_t i = begin; i < begin + both.size(); ++i) {
            both[i - begin] = there[i] + (i == j ? 0.0 : held(i, t)[j]);
          }
        }
        const Span<double> sum = sums.column(j);
        for (std::size_t t = 0; t < p; ++t) {
          for (std::size_t u = 0; u < p; ++u) {
            sum[u * p + t] += simd::dot(pairs(t), pairs(u));
          }
          const Span<double> squares(work.first.data(), pairs(t).size());
          simd::multiply(pairs(t), pairs(t), squares);
          sum[p * p + t] += simd::dot(squares, squares);
        }
      });
}

}  // namespace

// The HC3 residual (y - mu) / (1 - h). With p and q the cell's shares of its
// row and of its column, 1 / (1 - h) is about 1 + p / (1 - p) + q / (1 - q):
// exact if every other row's and column's factor were known.
void column_residuals(const Model& model, const Flows& flows, std::size_t j,
                      Variance variance, Span<const double> mu,
                      Span<const double> pull, Span<double> scratch,
                      Span<double> out) {
  const Margins& margins = model.margins();
  std::fill(out.begin(), out.end(), 1.0);
  if (variance == Variance::kLeftOut) {
    std::fill(scratch.begin(), scratch.end(), column_size(margins, j));
    add_odds(pull, scratch, out);
    if (margins.constraint == Constraint::kBoth)
      add_odds(mu, margins.rows, out);
  }
  flows.copy_column(j, scratch);
  simd::axpy(-1.0, mu, scratch);
  model.system().blank(j, 0.0, scratch);
  simd::multiply(out, scratch, out);
}

Spread term_covariance(const Context& context, Model& model, const Flows& flows,
                       Variance variance, std::size_t room) {
  const std::size_t n = flows.size();
  const Projection projection(context, model);
  const Scores scores = projection.sum(context, flows);
  const std::size_t p = projection.terms();
  if (variance == Variance::kPoisson) {
    return {sandwich(invert(context, scores.slopes), scores.squares), {}};
  }
  const Influence influence(context, projection, flows, scores, variance);
  model.release();
  const std::size_t width = std::clamp<std::size_t>(room / (n * p), 1, n);
  const Matrix band(n, width * p, true);
  const Matrix sums(p * p + p, n);
  std::fill(sums.all().begin(), sums.all().end(), 0.0);
  for (std::size_t begin = 0; begin < n; begin += width) {
    add_band(context, influence, begin, std::min(begin + width, n), band, sums);
  }
  Spread spread{Vector(p * p + p), {}};
  Vector& all = spread.variances;
  for (std::size_t j = 0; j < n; ++j) simd::axpy(1.0, sums.column(j), all);
  for (std::size_t t = 0; t < p; ++t) {
    spread.df.push_back(Sandwich{all[t * p + t], all[p * p + t]}.df());
  }
  all.resize(p * p);
  return spread;
}

}  // namespace migrata::interaction
