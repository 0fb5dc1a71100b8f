#ifndef MIGRATA_PATHS_SIMPLEX_H_
#define MIGRATA_PATHS_SIMPLEX_H_

#include <cstddef>
#include <vector>

#include "paths/model.h"
#include "support/context.h"

namespace migrata::paths {

// The shares x >= 0 with row . x <= limit for every row. The rows must imply
// that the shares sum to 1.
struct Polytope {
  std::size_t size = 0;
  Vector rows;  // one after another
  Vector limits;

  void add(const Vector& row, double limit);
};

// Small dense linear programmes over one polytope, each starting from the
// vertex that the last one reached.
//
// Bounds and emptiness are proved from dual solutions and the original rows, so
// rounding in the tableau can loosen a bound but cannot make it wrong.
class Simplex {
 public:
  // Moves to a vertex that is good for the objective `hint`.
  Simplex(const Context& context, Polytope polytope, const Vector& hint);

  bool empty() const { return empty_; }

  // An upper bound on objective . x, tight at vertex().
  double maximise(const Vector& objective);
  Vector vertex() const;

 private:
  double* row(std::size_t i) { return &tableau_[i * (n_ + 1)]; }
  const double* row(std::size_t i) const { return &tableau_[i * (n_ + 1)]; }
  void pivot(std::size_t leaving, std::size_t entering);
  void reach_feasibility();
  void reach_optimum();
  double dual_bound(std::size_t source, Vector objective) const;

  const Context& context_;
  Polytope polytope_;
  std::size_t m_, n_;
  // Row i says basic[i] = row[n] - row . nonbasic; row m is the objective.
  // Variables from n up are the rows' slacks.
  Vector tableau_;
  std::vector<std::size_t> basic_, nonbasic_;
  // Work space for a list of rows or columns.
  std::vector<std::size_t> listed_;
  bool empty_ = false;
};

}  // namespace migrata::paths

#endif  // MIGRATA_PATHS_SIMPLEX_H_
