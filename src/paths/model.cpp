#include "paths/model.h"

#include <cmath>
#include <utility>

namespace migrata::paths {

Form sparse(Span<const double> weights) {
  Form form;
  for (std::size_t path = 0; path < weights.size(); ++path) {
    if (weights[path] != 0.0) form.push_back({path, weights[path]});
  }
  return form;
}

std::vector<Ratio> read_ratios(const Graph& graph, Span<const double> numerator,
                               Span<const double> denominator) {
  const std::size_t n = graph.paths();
  std::vector<Ratio> ratios;
  for (std::size_t start = 0; start + n <= numerator.size(); start += n) {
    ratios.push_back({sparse({numerator.data() + start, n}),
                      sparse({denominator.data() + start, n})});
  }
  return ratios;
}

Vector excess(const Graph& graph, const Ratio& ratio, double value) {
  Vector row(graph.paths(), 0.0);
  for (const Term& term : ratio.numerator) row[term.path] = term.weight;
  for (const Term& term : ratio.denominator) {
    row[term.path] -= value * term.weight;
  }
  return row;
}

std::vector<Vector> limit_rows(const Evidence& evidence, std::size_t ratio) {
  std::vector<Vector> rows;
  const Ratio& limited = evidence.ratios[ratio];
  if (std::isfinite(evidence.upper[ratio])) {
    rows.push_back(excess(evidence.graph, limited, evidence.upper[ratio]));
  }
  if (std::isfinite(evidence.lower[ratio])) {
    Vector row = excess(evidence.graph, limited, evidence.lower[ratio]);
    for (double& weight : row) weight = -weight;
    rows.push_back(std::move(row));
  }
  return rows;
}

}  // namespace migrata::paths
