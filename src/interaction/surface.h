#ifndef MIGRATA_INTERACTION_SURFACE_H_
#define MIGRATA_INTERACTION_SURFACE_H_

// The flows of a model that is already fitted, and what can be read off them
// without a matrix of them all.

#include <vector>

#include "interaction/system.h"

namespace migrata::interaction {

// A row or column of which the data say nothing.
inline constexpr int kUnknownPart = -2;

// Flows of exp(column_log + System::predictor()).
struct Surface {
  const System& system;
  Coefficients coefficients;
  Span<const double> row_logs, column_logs;
  // The cells that were not observed. One is NaN unless its row and column are
  // known, and of the same Support::part or empty.
  const Mask& gaps;
  Span<const int> row_parts, column_parts;

  void fill(const Column& column, Span<double> out) const;
};

// Writes cell (rows[a], columns[b]) to out[a * row_step + b * column_step].
// Rows and columns are numbered from 1.
void fill_block(const Context& context, const Surface& surface,
                Span<const int> rows, Span<const int> columns,
                std::size_t row_step, std::size_t column_step,
                Span<double> out);

// Some cells of each column, and the sums of all cells.
struct Listing {
  std::vector<std::vector<int>> rows;
  std::vector<Vector> values;
  Vector row_sums, column_sums;
};

// Lists the cells of at least `least`; or, given `flows`, those with migrants.
Listing list_cells(const Context& context, const Surface& surface, double least,
                   const Flows* flows);

// Sums over the cells in each band of distance.
struct Bands {
  Vector expected, expected_distance, observed, fitted;
};

// The bands are equally wide in logarithms, and span the cells in which the
// `baseline` expects anybody.
Bands sum_bands(const Context& context, const Surface& surface,
                const Surface& baseline, const Flows& flows, std::size_t bands);

}  // namespace migrata::interaction

#endif  // MIGRATA_INTERACTION_SURFACE_H_
