#ifndef MIGRATA_PATHS_RELAXATION_H_
#define MIGRATA_PATHS_RELAXATION_H_

// Linear outer approximations of the Markov populations that fit the evidence.
//
// The evidence is linear in the path shares. The Markov property is not: among
// those whose first move was to type j, the share with childhood c and second
// action a must be origin(j, c) * action(j, a). Given limits on those factors,
// McCormick's four inequalities enclose each product, and close on it as the
// limits narrow.

#include <cstddef>
#include <vector>

#include "paths/model.h"
#include "paths/simplex.h"

namespace migrata::paths {

// Positions in a vector of factors: each type's origins, then its actions.
inline std::size_t origin_factor(const Graph& graph, std::size_t type,
                                 std::size_t childhood) {
  return type * (graph.types + graph.actions()) + childhood;
}
inline std::size_t action_factor(const Graph& graph, std::size_t type,
                                 std::size_t action) {
  return origin_factor(graph, type, graph.types + action);
}

// Limits on the factors.
struct Box {
  Vector lower, upper;

  explicit Box(const Graph& graph);
  double width(std::size_t factor) const {
    return upper[factor] - lower[factor];
  }
  // Uses the fact that a type's origins, and its actions, each sum to 1.
  void propagate(const Graph& graph);
};

// The factors of any path shares, and the product that misses its path most.
struct Factors {
  Vector values;
  double miss = 0.0;
  std::size_t worst_origin = 0;
  std::size_t worst_action = 0;

  Factors(const Graph& graph, const Vector& paths);
};

Polytope evidence_polytope(const Evidence& evidence);

Polytope relax(const Graph& graph, Polytope evidence, const Box& box);

// An upper bound on a ratio over the simplex's polytope, wherever its
// denominator is at least `least`, which is positive.
double maximise_ratio(const Graph& graph, Simplex& simplex, const Ratio& ratio,
                      double least);

// A lower bound on a ratio's denominator.
double least_denominator(const Graph& graph, Simplex& simplex,
                         const Ratio& ratio);

Ratio negated(Ratio ratio);

// Shrinks the box to the factors that the evidence allows.
void tighten(const Context& context, const Graph& graph,
             const Polytope& evidence, Box& box);

}  // namespace migrata::paths

#endif  // MIGRATA_PATHS_RELAXATION_H_
