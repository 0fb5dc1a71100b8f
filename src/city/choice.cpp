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

// An origin's expected movers to each observed destination, and the mean of
// each term among them.
struct Expectation {
  Weights weights;
  double movers = 0.0;
  Terms mean{};

  Expectation(const Choice& choice, Pairs<const double> flows, std::size_t i) {
    const std::size_t n = flows.zones();
    for (std::size_t j = 0; j < n; ++j) {
      if (j != i && flows(i, j) > 0.0) movers += flows(i, j);
    }
    if (movers == 0.0) return;
    weights = weigh(choice, i,
                    [&](std::size_t j) { return !std::isnan(flows(i, j)); });
    for (std::size_t j = 0; j < n; ++j) {
      const Terms terms = terms_of(choice, i, j);
      for (std::size_t k = 0; k < kChoiceTerms; ++k)
        mean[k] += weights.values[j] * terms[k];
    }
    for (double& value : mean) value /= weights.total;
  }

  // Adds a pair's score and information.
  void add(Terms gap, std::size_t j, double flow, ChoiceSums& sums) const {
    const double expected = movers / weights.total * weights.values[j];
    for (std::size_t k = 0; k < kChoiceTerms; ++k) gap[k] -= mean[k];
    for (std::size_t k = 0; k < kChoiceTerms; ++k) {
      sums[1 + k] += (flow - expected) * gap[k];
      for (std::size_t l = 0; l < kChoiceTerms; ++l) {
        sums[1 + (k + 1) * kChoiceTerms + l] += expected * gap[k] * gap[l];
      }
    }
  }
};

ChoiceSums sum_origin(const Choice& choice, Pairs<const double> flows,
                      std::size_t i) {
  const Expectation origin(choice, flows, i);
  ChoiceSums sums{};
  if (origin.movers == 0.0) return sums;
  sums[0] = -origin.movers * std::log(origin.weights.total);
  for (std::size_t j = 0; j < flows.zones(); ++j) {
    if (j == i || std::isnan(flows(i, j))) continue;
    sums[0] += flows(i, j) * origin.weights.logs[j];
    origin.add(terms_of(choice, i, j), j, flows(i, j), sums);
  }
  return sums;
}

}  // namespace

std::vector<ChoiceSums> sum_choice_by_destination(Context& context,
                                                  const Choice& choice,
                                                  Pairs<const double> flows) {
  const std::size_t n = flows.zones();
  std::vector<ChoiceSums> sums(3 * n, ChoiceSums{});
  for (std::size_t i = 0; i < n; ++i) {
    context.check();
    const Expectation origin(choice, flows, i);
    for (std::size_t j = 0; j < n && origin.movers > 0.0; ++j) {
      if (j == i || std::isnan(flows(i, j))) continue;
      ChoiceSums pair{};
      origin.add(terms_of(choice, i, j), j, flows(i, j), pair);
      const double size = choice.log_size[i];
      const double others =
          1.0 - origin.weights.values[j] / origin.weights.total;
      for (std::size_t k = 0; k < pair.size(); ++k) {
        pair[k] /= std::max(others, 1e-12);
        sums[3 * j][k] += pair[k];
        sums[3 * j + 1][k] += pair[k] * size;
        sums[3 * j + 2][k] += pair[k] * size * size;
      }
    }
  }
  return sums;
}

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
