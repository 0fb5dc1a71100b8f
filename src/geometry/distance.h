#ifndef MIGRATA_GEOMETRY_DISTANCE_H_
#define MIGRATA_GEOMETRY_DISTANCE_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "support/context.h"
#include "support/span.h"

namespace migrata {

inline constexpr double kEarthRadiusKm = 6371.0088;

// Zone centres: longitude and latitude in degrees, or planar metres.
class Points {
 public:
  Points(Span<const double> x, Span<const double> y, bool degrees);

  std::size_t size() const { return points_.size(); }

  // Rises with distance(), and is cheaper.
  double squared_chord(std::size_t i, std::size_t j) const {
    const double dx = points_[i].x - points_[j].x;
    const double dy = points_[i].y - points_[j].y;
    const double dz = points_[i].z - points_[j].z;
    return dx * dx + dy * dy + dz * dz;
  }

  // Great-circle or straight-line kilometres; exactly symmetric.
  double distance(std::size_t i, std::size_t j) const {
    const double chord = std::sqrt(squared_chord(i, j));
    if (!degrees_) return chord / 1000.0;
    return 2.0 * kEarthRadiusKm * std::asin(std::min(1.0, 0.5 * chord));
  }

 private:
  // On the unit sphere for degrees, so that a distance needs one arcsine.
  struct Point {
    double x, y, z;
  };
  std::vector<Point> points_;
  bool degrees_;
};

// Fills a size() by size() matrix.
void fill_distances(const Context& context, const Points& points,
                    Span<double> matrix);

}  // namespace migrata

#endif  // MIGRATA_GEOMETRY_DISTANCE_H_
