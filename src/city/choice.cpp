#include "city/choice.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "support/simd.h"

namespace migrata::city {
namespace {

using Terms = std::array<double, kChoiceTerms>;

Terms terms_of(const Choice& choice, std::size_t i, std::size_t j) {
  const double size = choice.log_size[j];
  const double distance =
      choice.log_distances.empty() ? 0.0 : choice.log_distances(i, j);
  return {size, distance, distance * distance, distance * size};
}

// Weights scaled so that the largest is 1. Closed destinations get 0.
struct Weights {
  std::vector<double> logs;
  std::vector<double> values;
  double total = 0.0;
};

template <typename IsOpen>
Weights weigh(const Choice& choice, std::size_t i, const IsOpen& is_open) {
  const std::size_t n = choice.log_size.size();
  double top = -std::numeric_limits<double>::infinity();
  Weights weights{std::vector<double>(n, top), std::vector<double>(n)};
  for (std::size_t j = 0; j < n; ++j) {
    if (j == i || !is_open(j)) continue;
    const Terms terms = terms_of(choice, i, j);
    double sum = 0.0;
    for (std::size_t k = 0; k < kChoiceTerms; ++k) {
      sum += terms[k] * choice.coefficients[i + k * n];
    }
    weights.logs[j] = sum;
    top = std::max(top, sum);
  }
  for (double& value : weights.logs) value -= top;
  simd::exp_scaled(weights.logs, 1.0, weights.values);
  weights.total = simd::sum(weights.values);
  return weights;
}

ChoiceSums sum_origin(const Choice& choice, Pairs<const double> flows,
                      std::size_t i) {
  const std::size_t n = flows.zones();
  double movers = 0.0;
  for (std::size_t j = 0; j < n; ++j) {
    if (j != i && flows(i, j) > 0.0) movers += flows(i, j);
  }
  ChoiceSums sums{};
  if (movers == 0.0) return sums;
  const Weights weights =
      weigh(choice, i, [&](std::size_t j) { return !std::isnan(flows(i, j)); });

  Terms mean{};
  for (std::size_t j = 0; j < n; ++j) {
    const Terms terms = terms_of(choice, i, j);
    for (std::size_t k = 0; k < kChoiceTerms; ++k) {
      mean[k] += weights.values[j] * terms[k];
    }
  }
  for (double& value : mean) value /= weights.total;

  sums[0] = -movers * std::log(weights.total);
  const double scale = movers / weights.total;
  for (std::size_t j = 0; j < n; ++j) {
    if (j == i || std::isnan(flows(i, j))) continue;
    sums[0] += flows(i, j) * weights.logs[j];
    Terms gap = terms_of(choice, i, j);
    for (std::size_t k = 0; k < kChoiceTerms; ++k) gap[k] -= mean[k];
    for (std::size_t k = 0; k < kChoiceTerms; ++k) {
      sums[1 + k] += flows(i, j) * gap[k];
      const double weighted = scale * weights.values[j] * gap[k];
      for (std::size_t l = 0; l < kChoiceTerms; ++l) {
        sums[1 + (k + 1) * kChoiceTerms + l] += weighted * gap[l];
      }
    }
  }
  return sums;
}

}  // namespace

std::vector<ChoiceSums> sum_choice(Context& context, const Choice& choice,
                                   Pairs<const double> flows) {
  std::vector<ChoiceSums> sums(flows.zones());
  for_each_origin(context, flows.zones(), [&](std::size_t i) {
    sums[i] = sum_origin(choice, flows, i);
  });
  return sums;
}

void fill_choice(Context& context, const Choice& choice,
                 Span<const double> leavers, Pairs<double> expected) {
  for_each_origin(context, expected.zones(), [&](std::size_t i) {
    const Weights weights = weigh(choice, i, [](std::size_t) { return true; });
    const double scale = leavers[i] / weights.total;
    for (std::size_t j = 0; j < expected.zones(); ++j) {
      expected(i, j) = scale * weights.values[j];
    }
  });
}

}  // namespace migrata::city
