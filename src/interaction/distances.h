#ifndef MIGRATA_INTERACTION_DISTANCES_H_
#define MIGRATA_INTERACTION_DISTANCES_H_

#include <optional>
#include <utility>

#include "geometry/distance.h"
#include "interaction/flows.h"

namespace migrata::interaction {

// The distances between zones, a column at a time. They are measured or looked
// up afresh for each use, until keep() puts them in a matrix.
class Distances {
 public:
  // `within` is empty, or holds the diagonal.
  explicit Distances(Points points, Span<const double> within = {})
      : n_(points.size()), points_(std::move(points)), within_(within) {}
  explicit Distances(const Flows& table, Span<const double> within = {})
      : n_(table.size()), table_(table), within_(within) {}

  std::size_t size() const { return n_; }

  void keep(const Context& context);

  // The result may or may not live in `scratch`.
  Span<const double> column(std::size_t j, Span<double> scratch) const;

 private:
  void fill(std::size_t j, Span<double> out) const;

  std::size_t n_;
  std::optional<Points> points_;
  std::optional<Flows> table_;
  Span<const double> within_;
  Matrix kept_;
};

}  // namespace migrata::interaction

#endif  // MIGRATA_INTERACTION_DISTANCES_H_
