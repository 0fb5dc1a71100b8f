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

  std::size_t size() const { return size_; }

  // Rises with distance(), and is cheaper.
  double squared_chord(std::size_t i, std::size_t j) const {
    const double dx = x_[i] - x_[j];
    const double dy = y_[i] - y_[j];
    const double dz = z_[i] - z_[j];
    return dx * dx + dy * dy + dz * dz;
  }

  // Great-circle or straight-line kilometres; exactly symmetric.
  double distance(std::size_t i, std::size_t j) const {
    const double chord = std::sqrt(squared_chord(i, j));
    if (!degrees_) return chord / 1000.0;
    return 2.0 * kEarthRadiusKm * std::asin(std::min(1.0, 0.5 * chord));
  }

  // Every point's distance to point j, several times faster than by distance()
  // and the same to within rounding.
  void measure(std::size_t j, Span<double> out) const;

 private:
  std::size_t size_;
  // On the unit sphere for degrees, so that a distance needs one arcsine.
  // Padded for measure().
  std::vector<double> x_, y_, z_;
  // Distance over chord as a power series in the squared chord, and whether
  // some chords are too long for it.
  std::vector<double> series_;
  bool far_ = false;
  bool degrees_;
};

// Fills a size() by size() matrix.
void fill_distances(const Context& context, const Points& points,
                    Span<double> matrix);

}  // namespace migrata

#endif  // MIGRATA_GEOMETRY_DISTANCE_H_
