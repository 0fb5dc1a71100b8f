#include "interaction/inference.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "support/parallel.h"
#include "support/sandwich.h"
#include "support/simd.h"
#include "support/special.h"

namespace migrata::interaction {
namespace {

// The row effects of a regression on row and column effects, weighted by the
// fitted flows, by preconditioned conjugate gradients. `residual` holds the
// rows' weighted sums of the variable after centring each column.
Vector solve_row_effects(const Model& model, Vector residual, double spread) {
  const Vector& totals = model.row_sums();
  const std::size_t n = totals.size();
  Vector effects(n);
  Vector direction(n);
  Vector scaled(n);
  double size = 1;
  for (std::size_t step = 0; step < 10 * n; ++step) {
    for (std::size_t i = 0; i < n; ++i) {
      scaled[i] = totals[i] > 0 ? residual[i] / totals[i] : 0.0;
    }
    const double next_size = simd::dot(scaled, residual);
    if (next_size <= 1e-11 * spread) break;
    subtract_scaled(scaled, -next_size / size, direction, direction);
    size = next_size;
    Vector image(n);
    simd::multiply(totals, direction, image);
    simd::axpy(-1.0, model.round_trip(direction), image);
    const double curvature = simd::dot(direction, image);
    if (!(curvature > 0)) break;
    simd::axpy(size / curvature, direction, effects);
    simd::axpy(-size / curvature, image, residual);
  }
  return effects;
}

// Sums x[i, j] + x[j, i] over unordered pairs, tile by tile.
Sandwich paired_squares(const Context& context, const Square& x,
                        std::size_t n) {
  constexpr std::size_t kTile = 32;
  Vector squares(n);
  Vector fourths(n);
  parallel_blocks(context, n, kTile, [&](std::size_t begin, std::size_t end) {
    Sandwich sums;
    for (std::size_t i = 0; i < end; ++i) {
      for (std::size_t j = std::max(begin, i); j < end; ++j) {
        sums.add(x.column(j)[i] + (i == j ? 0.0 : x.column(i)[j]));
      }
    }
    squares[begin] = sums.squares;
    fourths[begin] = sums.fourths;
  });
  return {simd::sum(squares), simd::sum(fourths)};
}

}  // namespace

Goodness measure_fit(const Context& context, const Model& model,
                     const Flows& flows) {
  const System& system = model.system();
  const Margins& margins = model.margins();
  const std::size_t n = system.size();
  Vector occupied(n);
  for (std::size_t i = 0; i < n; ++i) occupied[i] = margins.rows[i] > 0 ? 1 : 0;
  std::vector<Goodness> columns(n);
  for_columns(context, n, [&](std::size_t j, const ColumnWork& work) {
    const Span<double> mu = work.first;
    const Span<double> y = work.second;
    model.fitted(j, mu);
    std::fill(y.begin(), y.end(), 0.0);
    Goodness sums;
    // The cells' terms for a flow of zero, corrected where it is positive.
    sums.pearson = simd::sum(mu);
    sums.log_likelihood = -sums.pearson;
    sums.deviance = 2 * sums.pearson;
    flows.each(j, [&](std::size_t i, double flow) {
      if (flow <= 0 || !system.covers(i, j)) return;
      y[i] = flow;
      const double log_mu = std::log(mu[i]);
      sums.pearson += flow * (flow / mu[i] - 2);
      sums.log_likelihood += flow * log_mu - log_gamma(flow + 1);
      sums.deviance += 2 * flow * (std::log(flow) - log_mu - 1);
    });
    system.blank(j, std::numeric_limits<double>::quiet_NaN(), y);
    sums.errors = compare_flows(y, mu);
    sums.mean_distance = simd::dot(mu, system.distances(j)) / margins.total;
    std::copy(occupied.begin(), occupied.end(), y.begin());
    system.blank(j, 0.0, y);
    sums.cells = margins.columns[j] > 0 ? simd::sum(y) : 0.0;
    columns[j] = sums;
  });
  Goodness all;
  for (const Goodness& column : columns) {
    all.errors.add(column.errors);
    all.cells += column.cells;
    all.log_likelihood += column.log_likelihood;
    all.deviance += column.deviance;
    all.pearson += column.pearson;
    all.mean_distance += column.mean_distance;
  }
  all.deviance = std::max(all.deviance, 0.0);
  all.pearson = std::max(all.pearson, 0.0);
  return all;
}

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
    std::fill(scratch.begin(), scratch.end(),
              margins.constraint == Constraint::kTotal ? margins.total
                                                       : margins.columns[j]);
    add_odds(pull, scratch, out);
    if (margins.constraint == Constraint::kBoth)
      add_odds(mu, margins.rows, out);
  }
  flows.copy_column(j, scratch);
  simd::axpy(-1.0, mu, scratch);
  model.system().blank(j, 0.0, scratch);
  simd::multiply(out, scratch, out);
}

// Beta solves sum((y - mu) z) = 0, where z is what the calibration matches less
// all that the factors explain. The sum's slope in beta is sum(mu z cost).
Spread beta_variance(const Context& context, Model& model, const Flows& flows,
                     Calibration calibration, Variance variance) {
  const System& system = model.system();
  const Constraint constraint = model.margins().constraint;
  const Vector& sizes = model.margins().columns;
  const std::size_t n = system.size();
  const bool logs = system.matches_logs(calibration);

  Vector row_effects(n);
  if (constraint == Constraint::kTotal) {
    row_effects.assign(n, model.mean(logs));
  } else if (constraint == Constraint::kBoth) {
    Vector spreads(n);
    const Vector sums =
        for_columns(context, n, [&](std::size_t j, const ColumnWork& work) {
          if (sizes[j] <= 0) return;
          const Span<const double> matched =
              logs ? system.costs(j, work.first) : system.distances(j);
          const Span<double> mu = work.second;
          model.fitted(j, mu);
          const double mean = simd::dot(mu, matched) / sizes[j];
          simd::multiply(mu, matched, work.third);
          simd::axpy(-mean, mu, work.third);
          simd::axpy(1.0, work.third, work.rows);
          spreads[j] = simd::dot(work.third, matched);
        });
    row_effects = solve_row_effects(model, sums, simd::sum(spreads));
  }

  Vector slopes(n);
  Vector squares(n);
  const Vector ones(n, 1.0);
  for_columns(context, n, [&](std::size_t j, const ColumnWork& work) {
    const Span<const double> costs = system.costs(j, work.first);
    const Span<double> mu = work.second;
    const Span<double> z = work.third;
    model.fitted(j, mu);
    subtract_scaled(logs ? costs : system.distances(j), 1.0, row_effects, z);
    if (constraint != Constraint::kTotal && sizes[j] > 0) {
      simd::axpy(-simd::dot(mu, z) / sizes[j], ones, z);
    }
    slopes[j] = triple_dot(mu, z, costs);
    squares[j] = triple_dot(mu, z, z);
    if (variance == Variance::kPoisson) return;
    column_residuals(model, flows, j, variance, mu, mu, work.first,
                     work.fourth);
    simd::multiply(work.fourth, z, model.storage().column(j));
  });
  const double slope = simd::sum(slopes);
  if (variance == Variance::kPoisson) {
    return {simd::sum(squares) / (slope * slope)};
  }
  const Sandwich pairs = paired_squares(context, model.storage(), n);
  return {pairs.squares / (slope * slope), pairs.df()};
}

}  // namespace migrata::interaction
