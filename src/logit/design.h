#ifndef MIGRATA_LOGIT_DESIGN_H_
#define MIGRATA_LOGIT_DESIGN_H_

// The terms of the log odds of a move between two zones. Nothing here is a
// pairs-by-terms matrix: zone terms are held per zone, contiguity as lists, and
// symmetric pair terms once per pair.

#include <cstddef>
#include <optional>
#include <vector>

#include "logit/algebra.h"
#include "support/aligned.h"
#include "support/span.h"

namespace migrata::logit {

// The `coefficient` of an offset, a term whose slope is fixed at 1.
inline constexpr std::size_t kOffset = static_cast<std::size_t>(-1);

inline double slope_of(Span<const double> point, std::size_t coefficient) {
  return coefficient == kOffset ? 1.0 : point[coefficient];
}

// Scaled values, padded. The intercept is an origin term of ones.
struct ZoneTerm {
  std::size_t coefficient;
  Vector values;
};

// Raw values, all within [low, high], of the pairs i < j row after row, then
// padding: `outward` from i to j and `inward` from j to i. The two are one span
// when the term is symmetric. The model uses (value - centre) / scale.
struct PairTerm {
  std::size_t coefficient;
  Span<const double> outward, inward;
  double centre, scale, low, high;
};

// Zone i's neighbours are neighbours[starts[i]] up to neighbours[starts[i +
// 1]].
struct Contiguity {
  std::size_t coefficient;
  Span<const int> starts, neighbours;
  double centre;
};

// The number of pairs i < j among `zones` zones with i below `row`.
inline std::size_t pairs_before(std::size_t row, std::size_t zones) {
  return row * (2 * zones - row - 1) / 2;
}

struct Design {
  std::size_t zones() const { return population.size(); }

  // Where a PairTerm holds the pair i < j.
  std::size_t position(std::size_t i, std::size_t j) const {
    return pairs_before(i, zones()) + (j - i - 1);
  }

  std::size_t coefficients = 0;
  Span<const double> population;
  // The flow from i to j is population[i] * probability * weight[j]. A weight
  // is 1, or for a mean over the zones of j's group, 1 over their number.
  Vector weight;
  std::vector<ZoneTerm> origin, destination;
  std::vector<PairTerm> pairs;
  std::optional<Contiguity> contiguity;
};

// Each zone's part of the log odds, as origin and as destination; padded.
struct Predictor {
  Predictor(const Design& design, Span<const double> point);

  Vector coefficients, origin, destination;
};

enum class Direction { kOutward, kInward };

// The scaled terms of one zone's pairs with the zones from `begin` on.
class Row {
 public:
  // A term that is the same along the row, and one that is not.
  struct Constant {
    std::size_t coefficient;
    double value;
  };
  struct Varying {
    std::size_t coefficient;
    const double* values;
  };

  explicit Row(const Design& design);

  void load(std::size_t zone, std::size_t begin, Direction direction);

  // Fills a padded array with the probability of each move; 0 for the zone
  // itself.
  void probabilities(const Predictor& predictor, double* out) const;

  std::size_t size() const { return design_.zones() - begin_; }
  // The terms that have a coefficient to estimate.
  const std::vector<Constant>& constant() const { return constant_; }
  const std::vector<Varying>& varying() const { return varying_; }
  // How many of those come first and vary by pair; the rest are the other
  // zones' terms, the same for every row.
  std::size_t pair_terms() const { return pair_terms_; }

 private:
  void load_pairs(const PairTerm& term, Aligned& out) const;
  void load_contiguity(const Contiguity& term, Aligned& out) const;

  const Design& design_;
  std::size_t zone_ = 0, begin_ = 0, pair_terms_ = 0;
  bool outward_ = true;
  // The pair terms and then contiguity: their values and their coefficients.
  std::vector<Aligned> buffers_;
  Indices coefficients_;
  std::vector<Constant> constant_;
  std::vector<Varying> varying_;
};

}  // namespace migrata::logit

#endif  // MIGRATA_LOGIT_DESIGN_H_
