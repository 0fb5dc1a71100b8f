#include "interaction/model.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "support/simd.h"

namespace migrata::interaction {
namespace {

double beta_of(Span<const double> betas, std::size_t j) {
  return betas[betas.size() == 1 ? 0 : j];
}

}  // namespace

Model::Model(const Context& context, const System& system, Margins margins)
    : context_(context),
      system_(system),
      margins_(std::move(margins)),
      weights_(system.size(), true),
      least_costs_(system.size()),
      peaks_(system.size()),
      row_factors_(system.size()),
      column_factors_(system.size()) {
  if (margins_.constraint == Constraint::kBoth) {
    least_costs_ = system.least_costs(context, margins_.columns);
  }
}

Vector Model::first_row_logs(double beta) const {
  Vector logs(system_.size());
  simd::log(margins_.rows, logs);
  simd::axpy(beta, least_costs_, logs);
  return logs;
}

void Model::weigh(Span<const double> betas, Vector row_logs) {
  absorbed_ = std::move(row_logs);
  adjustments_.assign(system_.size(), 0.0);
  for_columns(context_, system_.size(),
              [&](std::size_t j, const ColumnWork& work) {
                peaks_[j] = system_.weigh(j, absorbed_, beta_of(betas, j),
                                          system_.costs(j, work.first),
                                          work.first, weights_.column(j));
              });
}

Vector Model::match_columns(const Vector& logs) {
  simd::exp_scaled(logs, 1.0, row_factors_);
  row_sums_ = weights_.there_and_back(
      context_, row_factors_, [&](std::size_t j, double sum) {
        return column_factors_[j] = sum > 0 ? margins_.columns[j] / sum : 0.0;
      });
  simd::multiply(row_sums_, row_factors_, row_sums_);
  return row_sums_;
}

void Model::match_total() {
  std::fill(row_factors_.begin(), row_factors_.end(), 1.0);
  simd::log(margins_.columns, column_factors_);
  simd::axpy(1.0, peaks_, column_factors_);
  exp_below_peak(column_factors_, column_factors_);
  row_sums_ = for_columns(
      context_, system_.size(), [&](std::size_t j, const ColumnWork& work) {
        simd::axpy(column_factors_[j], weights_.column(j), work.rows);
      });
  const double sum = simd::sum(row_sums_);
  const double scale = sum > 0 ? margins_.total / sum : 0.0;
  for (double& factor : column_factors_) factor *= scale;
  for (double& row : row_sums_) row *= scale;
}

double Model::balance(double tolerance, Budget& budget) {
  if (margins_.constraint == Constraint::kBoth) {
    return match_rows(
        margins_.rows, tolerance, budget,
        [&](const Vector& logs) { return match_columns(logs); }, adjustments_);
  }
  ++budget.used;
  if (margins_.constraint == Constraint::kColumns) {
    match_columns(adjustments_);
  } else {
    match_total();
  }
  return std::abs(simd::sum(row_sums_) / margins_.total - 1);
}

Vector Model::row_logs() const {
  Vector logs = absorbed_;
  simd::axpy(1.0, adjustments_, logs);
  return logs;
}

Vector Model::column_logs() const {
  Vector logs(system_.size());
  simd::log(column_factors_, logs);
  simd::axpy(-1.0, peaks_, logs);
  return logs;
}

double Model::mean(bool of_costs) const {
  Vector sums(system_.size());
  for_columns(
      context_, system_.size(), [&](std::size_t j, const ColumnWork& work) {
        sums[j] = triple_dot(
            weights_.column(j), row_factors_,
            of_costs ? system_.costs(j, work.first) : system_.distances(j));
      });
  return simd::dot(sums, column_factors_) / margins_.total;
}

void Model::fitted(std::size_t j, Span<double> out) const {
  std::fill(out.begin(), out.end(), 0.0);
  simd::axpy(column_factors_[j], weights_.column(j), out);
  simd::multiply(out, row_factors_, out);
}

Vector Model::round_trip(Span<const double> x) const {
  Vector scaled(x.size());
  simd::multiply(x, row_factors_, scaled);
  Vector result =
      weights_.there_and_back(context_, scaled, [&](std::size_t j, double sum) {
        const double factor = column_factors_[j];
        return factor > 0 ? factor * sum / margins_.columns[j] * factor : 0.0;
      });
  simd::multiply(result, row_factors_, result);
  return result;
}

void fill_column(const System& system, std::size_t j, Span<const double> costs,
                 double beta, Span<const double> row_logs, double column_log,
                 Span<double> out) {
  subtract_scaled(row_logs, beta, costs, out);
  for (double& value : out) value += column_log;
  simd::exp_scaled(out, 1.0, out);
  system.blank(j, 0.0, out);
}

void fill_flows(const Context& context, const System& system,
                Span<const double> betas, Span<const double> row_logs,
                Span<const double> column_logs, Span<double> flows) {
  const std::size_t n = system.size();
  for_columns(context, n, [&](std::size_t j, const ColumnWork& work) {
    fill_column(system, j, system.costs(j, work.first), beta_of(betas, j),
                row_logs, column_logs[j], {flows.data() + j * n, n});
  });
}

}  // namespace migrata::interaction
