#include "paths/relaxation.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace migrata::paths {
namespace {

// Keeps a box from closing to a point, where rounding could empty it.
constexpr double kMargin = 1e-7;

void propagate_sum(Box& box, std::size_t begin, std::size_t count) {
  double lower = 0.0;
  double upper = 0.0;
  for (std::size_t i = begin; i < begin + count; ++i) {
    lower += box.lower[i];
    upper += box.upper[i];
  }
  for (std::size_t i = begin; i < begin + count; ++i) {
    const double least = 1.0 - (upper - box.upper[i]);
    const double most = 1.0 - (lower - box.lower[i]);
    box.lower[i] = std::max(box.lower[i], least);
    box.upper[i] = std::min(box.upper[i], most);
  }
}

// Those who first moved to `type`, with one childhood and one second action, or
// with any where that argument is kAny.
constexpr std::size_t kAny = static_cast<std::size_t>(-1);
Form movers(const Graph& graph, std::size_t type, std::size_t childhood,
            std::size_t action) {
  Form form;
  for (std::size_t c = 0; c < graph.types; ++c) {
    for (std::size_t a = 0; a < graph.actions(); ++a) {
      if ((childhood == kAny || c == childhood) &&
          (action == kAny || a == action)) {
        form.push_back({graph.path(c, type + 1, a), 1.0});
      }
    }
  }
  return form;
}

void tighten_once(const Graph& graph, Simplex& simplex, Box& box) {
  const auto narrow = [&](std::size_t factor, const Ratio& ratio,
                          double least) {
    const double most = maximise_ratio(graph, simplex, ratio, least);
    const double fewest =
        -maximise_ratio(graph, simplex, negated(ratio), least);
    box.upper[factor] = std::min(box.upper[factor], most + kMargin);
    box.lower[factor] = std::max(box.lower[factor], fewest - kMargin);
  };
  for (std::size_t j = 0; j < graph.types; ++j) {
    const Form all = movers(graph, j, kAny, kAny);
    const double least = least_denominator(graph, simplex, {{}, all});
    if (least < kMargin) continue;
    for (std::size_t c = 0; c < graph.types; ++c) {
      const Form own = movers(graph, j, c, kAny);
      narrow(origin_factor(graph, j, c), {own, all}, least);
      // Any childhood group that surely exists reveals the second actions.
      const double fewest = least_denominator(graph, simplex, {{}, own});
      for (std::size_t a = 0; a < graph.actions() && fewest >= kMargin; ++a) {
        narrow(action_factor(graph, j, a), {movers(graph, j, c, a), own},
               fewest);
      }
    }
    for (std::size_t a = 0; a < graph.actions(); ++a) {
      narrow(action_factor(graph, j, a), {movers(graph, j, kAny, a), all},
             least);
    }
  }
  box.propagate(graph);
}

double total_width(const Box& box) {
  return std::accumulate(box.upper.begin(), box.upper.end(), 0.0) -
         std::accumulate(box.lower.begin(), box.lower.end(), 0.0);
}

// sign * (origin - origin_limit) * (action - action_limit) <= 0, multiplied by
// the share who first moved to `type`, is linear in the paths.
void fill_product_row(const Graph& graph, std::size_t type,
                      std::size_t childhood, std::size_t action,
                      double origin_limit, double action_limit, double sign,
                      Vector& row) {
  for (std::size_t c = 0; c < graph.types; ++c) {
    const double left = sign * ((c == childhood ? 1.0 : 0.0) - origin_limit);
    for (std::size_t a = 0; a < graph.actions(); ++a) {
      row[graph.path(c, type + 1, a)] =
          left * ((a == action ? 1.0 : 0.0) - action_limit);
    }
  }
}

}  // namespace

Box::Box(const Graph& graph)
    : lower(origin_factor(graph, graph.types, 0), 0.0),
      upper(lower.size(), 1.0) {}

void Box::propagate(const Graph& graph) {
  for (std::size_t j = 0; j < graph.types; ++j) {
    propagate_sum(*this, origin_factor(graph, j, 0), graph.types);
    propagate_sum(*this, action_factor(graph, j, 0), graph.actions());
  }
}

Factors::Factors(const Graph& graph, const Vector& paths)
    : values(origin_factor(graph, graph.types, 0), 0.0) {
  for (std::size_t j = 0; j < graph.types; ++j) {
    // A trace of every path gives factors even where nobody moved.
    const auto share = [&](std::size_t c, std::size_t a) {
      return paths[graph.path(c, j + 1, a)] + 1e-15;
    };
    const auto each = [&](const auto& visit) {
      for (std::size_t c = 0; c < graph.types; ++c) {
        for (std::size_t a = 0; a < graph.actions(); ++a) {
          visit(share(c, a), origin_factor(graph, j, c),
                action_factor(graph, j, a));
        }
      }
    };
    double total = 0.0;
    each([&](double x, std::size_t, std::size_t) { total += x; });
    each([&](double x, std::size_t origin, std::size_t action) {
      values[origin] += x / total;
      values[action] += x / total;
    });
    each([&](double x, std::size_t origin, std::size_t action) {
      const double off = std::abs(x - total * values[origin] * values[action]);
      if (off > miss) {
        miss = off;
        worst_origin = origin;
        worst_action = action;
      }
    });
  }
}

Polytope evidence_polytope(const Evidence& evidence) {
  const Graph& graph = evidence.graph;
  Polytope polytope{graph.paths(), {}, {}};
  for (std::size_t c = 0; c < graph.types; ++c) {
    for (const double sign : {1.0, -1.0}) {
      Vector row(graph.paths(), 0.0);
      std::fill_n(&row[graph.path(c, 0, 0)], graph.paths() / graph.types, sign);
      polytope.add(row, sign * evidence.childhood[c]);
    }
  }
  for (std::size_t i = 0; i < evidence.ratios.size(); ++i) {
    for (const Vector& row : limit_rows(evidence, i)) polytope.add(row, 0.0);
  }
  return polytope;
}

Polytope relax(const Graph& graph, Polytope evidence, const Box& box) {
  // With two types, the second childhood's rows would repeat the first's.
  const std::size_t childhoods = graph.types == 2 ? 1 : graph.types;
  Vector row;
  for (std::size_t j = 0; j < graph.types; ++j) {
    row.assign(graph.paths(), 0.0);
    for (std::size_t c = 0; c < childhoods; ++c) {
      for (std::size_t a = 0; a < graph.actions(); ++a) {
        const std::size_t origin = origin_factor(graph, j, c);
        const std::size_t action = action_factor(graph, j, a);
        for (const Vector* left : {&box.lower, &box.upper}) {
          for (const Vector* right : {&box.lower, &box.upper}) {
            fill_product_row(graph, j, c, a, (*left)[origin], (*right)[action],
                             left == right ? -1.0 : 1.0, row);
            evidence.add(row, 0.0);
          }
        }
      }
    }
  }
  return evidence;
}

// Dinkelbach's method: raise `value` until no vertex beats it.
double maximise_ratio(const Graph& graph, Simplex& simplex, const Ratio& ratio,
                      double least) {
  const auto at_vertex = [&](double otherwise) {
    const Vector paths = simplex.vertex();
    const double below = sum(ratio.denominator, paths);
    return below >= 0.5 * least ? sum(ratio.numerator, paths) / below
                                : otherwise;
  };
  double value = at_vertex(0.0);
  for (int step = 0;; ++step) {
    const double surplus = simplex.maximise(excess(graph, ratio, value));
    const double next = at_vertex(value);
    if (next <= value + 1e-10 || step == 30) {
      return value + std::max(surplus, 0.0) / least;
    }
    value = next;
  }
}

double least_denominator(const Graph& graph, Simplex& simplex,
                         const Ratio& ratio) {
  return -simplex.maximise(excess(graph, {{}, ratio.denominator}, 1.0));
}

Ratio negated(Ratio ratio) {
  for (Term& term : ratio.numerator) term.weight = -term.weight;
  return ratio;
}

void tighten(const Context& context, const Graph& graph,
             const Polytope& evidence, Box& box) {
  const Vector level(graph.paths(), 0.0);
  for (int round = 0; round < 8; ++round) {
    Simplex simplex(context,
                    round == 0 ? evidence : relax(graph, evidence, box), level);
    if (simplex.empty()) return;
    const double before = total_width(box);
    tighten_once(graph, simplex, box);
    if (total_width(box) > 0.95 * before) return;
  }
}

}  // namespace migrata::paths
