#ifndef MIGRATA_PATHS_MODEL_H_
#define MIGRATA_PATHS_MODEL_H_

#include <cstddef>
#include <vector>

#include "support/span.h"

namespace migrata::paths {

using Vector = std::vector<double>;

// The numbering of nodes, transitions and paths for some number of place types.
//
// An action is 0 (stay) or 1 + j (move to a place of type j). A path is a
// childhood type and two actions. The nodes are the childhood types, then
// "stayed in type j", then "moved to type j"; each has a transition per action.
struct Graph {
  std::size_t types;

  std::size_t actions() const { return types + 1; }
  std::size_t nodes() const { return 3 * types; }
  std::size_t transitions() const { return nodes() * actions(); }
  std::size_t paths() const { return types * actions() * actions(); }

  std::size_t path(std::size_t childhood, std::size_t first,
                   std::size_t second) const {
    return (childhood * actions() + first) * actions() + second;
  }
  std::size_t childhood(std::size_t path) const {
    return path / (actions() * actions());
  }
  std::size_t first_transition(std::size_t path) const {
    return path / actions();
  }
  std::size_t second_transition(std::size_t path) const {
    const std::size_t first = first_transition(path) % actions();
    const std::size_t node =
        first == 0 ? types + childhood(path) : 2 * types + first - 1;
    return node * actions() + path % actions();
  }
};

// A weighted sum of path shares.
struct Term {
  std::size_t path;
  double weight;
};
using Form = std::vector<Term>;

inline double sum(const Form& form, const Vector& paths) {
  double total = 0.0;
  for (const Term& term : form) total += term.weight * paths[term.path];
  return total;
}

// Every survey share and every indicator is a ratio of two such sums. The
// denominator's weights are not negative.
struct Ratio {
  Form numerator;
  Form denominator;
};

// The ratios whose weights are the columns of two paths-by-ratios matrices.
std::vector<Ratio> read_ratios(const Graph& graph, Span<const double> numerator,
                               Span<const double> denominator);

// numerator - value * denominator, with a weight for every path.
Vector excess(const Graph& graph, const Ratio& ratio, double value);

Form sparse(Span<const double> weights);

// What is known of one population: the shares of its childhood types, and
// limits, possibly infinite, on some ratios.
struct Evidence {
  Graph graph;
  Span<const Ratio> ratios;
  Span<const double> childhood;
  Span<const double> lower;
  Span<const double> upper;
};

// The limits on one ratio as up to two rows r, each meaning r . paths <= 0.
std::vector<Vector> limit_rows(const Evidence& evidence, std::size_t ratio);

}  // namespace migrata::paths

#endif  // MIGRATA_PATHS_MODEL_H_
