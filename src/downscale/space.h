#ifndef MIGRATA_DOWNSCALE_SPACE_H_
#define MIGRATA_DOWNSCALE_SPACE_H_

// Where the zones lie. Zones are sorted by unit, and nothing here holds a value
// for every pair unless the user's own distances do.

#include <algorithm>
#include <cstddef>
#include <vector>

#include "support/context.h"
#include "support/span.h"

namespace migrata::downscale {

// Unit u holds the zones from start[u] up to, but not including, start[u + 1].
struct Units {
  Span<const int> start;

  std::size_t size() const { return start.size() - 1; }
  std::size_t begin(std::size_t unit) const { return start[unit]; }
  std::size_t end(std::size_t unit) const { return start[unit + 1]; }
  std::size_t zones() const { return begin(size()); }
  std::size_t of(std::size_t zone) const;
};

struct Space {
  Units units;
  // Three columns of Cartesian coordinates; or else `own`, a matrix with a
  // column of distances for each origin.
  Span<const double> points;
  Span<const double> own;
  // Added to the squared distance once for each end.
  Span<const double> extent;

  std::size_t size() const { return units.zones(); }
  // The squared effective distances from `origin` to every zone.
  void squares(std::size_t origin, Span<double> out) const;
};

// Equally spaced values of the log squared effective distance.
struct Grid {
  double first = 0;
  // Nodes for each unit of that value.
  double density = 1;
  std::size_t nodes = 2;

  // The node below a value, and the way from there to the next, from 0 to 1.
  struct Place {
    std::size_t node;
    double fraction;
  };
  Place place(double value) const {
    const double position = (value - first) * density;
    const double last = static_cast<double>(nodes) - 1.000001;
    // Written so that NaN goes to the first node.
    const double inside = position > 0 ? std::min(position, last) : 0.0;
    const int node = static_cast<int>(inside);
    return {static_cast<std::size_t>(node), inside - node};
  }
};

// Each zone's mean distance to the `count` nearest at a positive distance, or
// zero if there is none.
std::vector<double> spacing(const Context& context, const Space& space,
                            std::size_t count);

// What surrounds each zone. Matrices have a row per zone and are stored by
// column. "Near" weights a zone by its effective distance to the power -3.
struct Surroundings {
  // The other zones' mass, shared between the two nearest nodes of the grid.
  Span<double> mass_by_distance;
  // The mean mass of the other zones near it.
  Span<double> mass_nearby;
  // The kMemberships units with the most land near it, and their shares.
  Span<int> member;
  Span<double> membership;
};
inline constexpr std::size_t kMemberships = 4;

void survey(const Context& context, const Space& space, const Grid& grid,
            Span<const double> mass, const Surroundings& out);

}  // namespace migrata::downscale

#endif  // MIGRATA_DOWNSCALE_SPACE_H_
