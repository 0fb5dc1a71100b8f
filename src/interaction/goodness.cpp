#include "interaction/goodness.h"

#include <algorithm>
#include <limits>

#include "support/maths.h"
#include "support/simd.h"
#include "support/special.h"

namespace migrata::interaction {
namespace {

// Most flows are small whole numbers, which a table answers far sooner.
class LogFactorial {
 public:
  LogFactorial() : table_(512) {
    for (std::size_t k = 2; k < table_.size(); ++k) {
      table_[k] = table_[k - 1] + maths::log(static_cast<double>(k));
    }
  }

  double operator()(double x) const {
    const int k = static_cast<int>(std::min(x, 511.0));
    return k == x ? table_[k] : log_gamma(x + 1);
  }

 private:
  Vector table_;
};

// What the positive flows y, with means mu, add to the terms of a flow of zero.
void add_positive(Span<const double> y, Span<const double> mu,
                  Span<double> logs, Goodness& sums) {
  static const LogFactorial log_factorial;
  simd::log(mu, logs);
  const double fit = simd::dot(y, logs);
  simd::log(y, logs);
  sums.deviance += 2 * (simd::dot(y, logs) - fit - simd::sum(y));
  sums.log_likelihood += fit;
  for (std::size_t k = 0; k < y.size(); ++k) {
    sums.pearson += y[k] * (y[k] / mu[k] - 2);
    sums.log_likelihood -= log_factorial(y[k]);
  }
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
  for_some_columns(
      context, n, n, 0, [&](std::size_t j, const ColumnWork& work) {
        const Span<double> mu = work.first;
        const Span<double> y = work.second;
        const Column column = system.column(j, work);
        model.fitted(column, mu);
        Goodness sums;
        sums.pearson = simd::sum(mu);
        sums.log_likelihood = -sums.pearson;
        sums.deviance = 2 * sums.pearson;
        std::size_t positive = 0;
        flows.each(j, [&](std::size_t i, double flow) {
          work.third[positive] = flow;
          work.fourth[positive] = mu[i];
          positive += system.counts(i, j, flow) ? 1 : 0;
        });
        add_positive({work.third.data(), positive},
                     {work.fourth.data(), positive}, {y.data(), positive},
                     sums);
        flows.copy_column(j, y);
        system.blank(j, std::numeric_limits<double>::quiet_NaN(), y);
        sums.errors = compare_flows(y, mu);
        sums.mean_distance = simd::dot(mu, column.distances) / margins.total;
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

}  // namespace migrata::interaction
