#ifndef MIGRATA_INTERACTION_SYSTEM_H_
#define MIGRATA_INTERACTION_SYSTEM_H_

// The data of a spatial interaction model. Tables are square and read by
// column. The core does not know which side is the origin: the caller
// transposes them so that the columns are the side with known totals or its own
// betas.

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "interaction/distances.h"
#include "interaction/mask.h"

namespace migrata::interaction {

enum class Decay { kPower, kExponential };
enum class Calibration { kMeanDistance, kLikelihood };
enum class Constraint { kTotal, kColumns, kBoth };

// A row and a column.
using Cell = std::pair<int, int>;

// A value for each cell, each row or each column.
struct Covariate {
  std::optional<Flows> cells;
  Span<const double> rows, columns;

  // Adds `scale` times column j to `out`.
  void add(std::size_t j, double scale, Span<double> out) const;
};

// Which pairs a model covers, and what their flows depend on.
struct Design {
  Decay decay = Decay::kPower;
  Calibration calibration = Calibration::kMeanDistance;
  bool diagonal = false;
  Mask unobserved, impossible;
  std::vector<Covariate> covariates;
};

// One beta or one for each column, and a gamma for each covariate.
struct Coefficients {
  Vector betas, gammas;
};

// One column's distances; the costs that beta multiplies, which for power decay
// are their logarithms; and whichever of the two the calibration matches.
struct Column {
  std::size_t index;
  Span<const double> distances, costs, matched;
};

class System {
 public:
  // Both arguments must outlive the system.
  System(const Distances& distances, const Design& design);

  std::size_t size() const { return distances_.size(); }
  const Design& design() const { return design_; }

  // Whether the calibration matches the mean of log distance, not of distance.
  bool matches_logs() const {
    return design_.calibration == Calibration::kLikelihood &&
           design_.decay == Decay::kPower;
  }

  // Whether a flow belongs to a cell that the model covers, and is positive.
  bool counts(std::size_t i, std::size_t j, double flow) const {
    return flow > 0 && (design_.diagonal || i != j);
  }

  // Sets the cells of column j that the model does not cover.
  void blank(std::size_t j, double value, Span<double> column) const;

  // These three may write to work.distances and work.costs.
  Column column(std::size_t j, const ColumnWork& work) const;
  Span<const double> distances(std::size_t j, const ColumnWork& work) const {
    return distances_.column(j, work.distances);
  }
  Span<const double> matched(std::size_t j, const ColumnWork& work) const {
    return matches_logs() ? column(j, work).costs : distances(j, work);
  }

  // out = row_logs - beta * cost + sum(gamma * covariate) in the covered cells,
  // and minus infinity in the others.
  void predictor(const Column& column, Span<const double> row_logs, double beta,
                 Span<const double> gammas, Span<double> out) const;

  // Each row's least cost to a covered column whose size is positive.
  Vector least_costs(const Context& context, Span<const double> sizes) const;

  // The first possible pairs at no distance, where power decay is infinite.
  std::vector<Cell> zero_distances(const Context& context) const;

 private:
  // Copies a column's distances, with infinity where nobody can move.
  Span<double> possible_distances(std::size_t j, const ColumnWork& work) const;

  const Distances& distances_;
  const Design& design_;
  // Kept for small systems only; large ones save the memory.
  Matrix logs_;
};

inline double beta_of(Span<const double> betas, std::size_t j) {
  return betas[betas.size() == 1 ? 0 : j];
}

// No list of cells at fault is longer than this.
inline constexpr std::size_t kMostCells = 10000;

// What a model must reproduce, over the covered cells.
struct Observed {
  Vector rows, columns;
  // By column: flows times distance, and times what the calibration matches.
  Vector distances, matched;
  double total = 0;
  double mean_distance = 0;
};

Observed observe(const Context& context, const System& system,
                 const Flows& flows);

}  // namespace migrata::interaction

#endif  // MIGRATA_INTERACTION_SYSTEM_H_
