#ifndef MIGRATA_INTERACTION_SYSTEM_H_
#define MIGRATA_INTERACTION_SYSTEM_H_

// The data of a spatial interaction model. Matrices are square and stored by
// column. The core does not know which side is the origin: the caller
// transposes the table so that the columns are the side with known totals or
// its own betas.

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "interaction/flows.h"

namespace migrata::interaction {

enum class Decay { kPower, kExponential };
enum class Calibration { kMeanDistance, kLikelihood };
enum class Constraint { kTotal, kColumns, kBoth };

// A row and a column.
using Cell = std::pair<int, int>;

// The pairs that a model covers, their distances, and the cost that beta
// multiplies: the distance, or its logarithm for power decay.
class System {
 public:
  // `mask` is empty where every pair is observed.
  System(std::size_t n, Span<const double> distances,
         Span<const std::uint8_t> mask, bool diagonal, Decay decay);

  std::size_t size() const { return n_; }
  Decay decay() const { return decay_; }

  bool covers(std::size_t i, std::size_t j) const {
    return (diagonal_ || i != j) &&
           (mask_.empty() || mask_[j * n_ + i] == kObserved);
  }
  // Sets the cells of column j that the model does not cover.
  void blank(std::size_t j, double value, Span<double> column) const;

  Span<const double> distances(std::size_t j) const {
    return {distances_.data() + j * n_, n_};
  }
  // The result may or may not live in `scratch`.
  Span<const double> costs(std::size_t j, Span<double> scratch) const;
  double cost(double distance) const;

  // Whether a calibration matches the mean of log distance, not of distance.
  bool matches_logs(Calibration calibration) const {
    return calibration == Calibration::kLikelihood && decay_ == Decay::kPower;
  }

  // out = exp(row_logs - beta * costs - peak) in the covered cells, else zero.
  // Returns the peak, which makes the largest weight 1.
  double weigh(std::size_t j, Span<const double> row_logs, double beta,
               Span<const double> costs, Span<double> scratch,
               Span<double> out) const;

  // Each row's least cost to a covered column whose size is positive.
  Vector least_costs(const Context& context, Span<const double> sizes) const;

  // The first possible pairs at no distance, where power decay is infinite.
  std::vector<Cell> zero_distances(const Context& context) const;

 private:
  // Lowers each row's least distance to that in column j, if it is covered.
  void keep_nearest(std::size_t j, Vector& least) const;

  std::size_t n_;
  Span<const double> distances_;
  Span<const std::uint8_t> mask_;
  bool diagonal_;
  Decay decay_;
  // Kept for small systems only; large ones save the memory.
  Square logs_;
};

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
                 const Flows& flows, Calibration calibration);

}  // namespace migrata::interaction

#endif  // MIGRATA_INTERACTION_SYSTEM_H_
