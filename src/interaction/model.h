#ifndef MIGRATA_INTERACTION_MODEL_H_
#define MIGRATA_INTERACTION_MODEL_H_

#include "interaction/balancing.h"
#include "interaction/system.h"

namespace migrata::interaction {

// The size of each row and column: its total where that is constrained, and
// otherwise its mass.
struct Margins {
  Constraint constraint;
  Vector rows, columns;
  double total;
};

// Flows of the form exp(row_log + column_log - beta * cost), held as one matrix
// of weights and a factor for each row and column. The weights absorb the rows'
// logs and each column's peak, so no beta makes them overflow.
class Model {
 public:
  Model(const Context& context, const System& system, Margins margins);

  // Row logs that give even a remote row a weight near its size.
  Vector first_row_logs(double beta) const;

  // `betas` holds one value, or one for each column.
  void weigh(Span<const double> betas, Vector row_logs);

  // Fits the factors to the margins. Returns the largest relative error.
  double balance(double tolerance, Budget& budget);

  // Each row's fitted total, as of the last balance().
  const Vector& row_sums() const { return row_sums_; }
  Vector row_logs() const;
  Vector column_logs() const;

  // The fitted mean of distance, or of cost.
  double mean(bool of_costs) const;
  void fitted(std::size_t j, Span<double> out) const;

  // M diag(1 / column totals) M' x, for the fitted matrix M.
  Vector round_trip(Span<const double> x) const;

  const System& system() const { return system_; }
  const Margins& margins() const { return margins_; }

  // The matrix, for use as scratch once the model is no longer needed.
  const Square& storage() const { return weights_; }

 private:
  Vector match_columns(const Vector& logs);
  void match_total();

  const Context& context_;
  const System& system_;
  Margins margins_;
  Square weights_;
  Vector least_costs_, absorbed_, peaks_;
  Vector adjustments_, row_factors_, column_factors_, row_sums_;
};

// Fills column j with exp(row_log + column_log - beta * cost), and with zero
// in the cells that `system` does not cover.
void fill_column(const System& system, std::size_t j, Span<const double> costs,
                 double beta, Span<const double> row_logs, double column_log,
                 Span<double> out);

// The same for every column of a matrix.
void fill_flows(const Context& context, const System& system,
                Span<const double> betas, Span<const double> row_logs,
                Span<const double> column_logs, Span<double> flows);

}  // namespace migrata::interaction

#endif  // MIGRATA_INTERACTION_MODEL_H_
