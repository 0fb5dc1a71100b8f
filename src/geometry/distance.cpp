#include "geometry/distance.h"

#include "support/parallel.h"
#include "support/simd_pack.h"
#include "support/special.h"

namespace migrata {
namespace {

#define MIGRATA_KERNELS "geometry/kernels.h"
#include "support/simd_each.h"

// The arcsine's series is used up to this squared chord: an arc of 60 degrees.
constexpr double kLongestSquare = 1.0;

double squared_range(const double* x, std::size_t n) {
  if (n == 0) return 0.0;
  const auto [least, most] = std::minmax_element(x, x + n);
  return (*most - *least) * (*most - *least);
}

// 2 R asin(c / 2) / c in powers of c^2, exact to rounding up to `longest`.
std::vector<double> arc_series(double longest) {
  std::vector<double> series;
  double term = 1.0;
  for (int k = 0; term * std::pow(longest, k) > 0x1p-54; ++k) {
    series.push_back(kEarthRadiusKm * term);
    term *= (2.0 * k + 1) * (2 * k + 1) / (4.0 * (2 * k + 2) * (2 * k + 3));
  }
  return series;
}

}  // namespace

Points::Points(Span<const double> x, Span<const double> y, bool degrees)
    : size_(x.size()),
      x_(size_ + 4 * simd::kMostLanes),
      y_(x_.size()),
      z_(x_.size()),
      series_{0.001},
      degrees_(degrees) {
  std::copy(x.begin(), x.end(), x_.begin());
  std::copy(y.begin(), y.end(), y_.begin());
  if (!degrees) return;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double lon = x[i] * kPi / 180.0;
    const double lat = y[i] * kPi / 180.0;
    x_[i] = std::cos(lat) * std::cos(lon);
    y_[i] = std::cos(lat) * std::sin(lon);
    z_[i] = std::sin(lat);
  }
  const double longest = squared_range(x_.data(), size_) +
                         squared_range(y_.data(), size_) +
                         squared_range(z_.data(), size_);
  far_ = !(longest <= kLongestSquare);
  series_ = arc_series(far_ ? kLongestSquare : longest);
}

void Points::measure(std::size_t j, Span<double> out) const {
  MIGRATA_DISPATCH(measure)(x_.data(), y_.data(), z_.data(), j, series_, out);
  if (!far_ || simd::largest(out) <= kEarthRadiusKm * kPi / 3) return;
  for (std::size_t i = 0; i < out.size(); ++i) {
    if (out[i] > kEarthRadiusKm * kPi / 3) out[i] = distance(i, j);
  }
}

void fill_distances(const Context& context, const Points& points,
                    Span<double> matrix) {
  const std::size_t n = points.size();
  // A band of columns at a time, so that the mirrored writes share cache lines.
  parallel_blocks(context, n, 32, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = 0; i < end; ++i) {
      for (std::size_t j = std::max(i, begin); j < end; ++j) {
        matrix[j * n + i] = matrix[i * n + j] = points.distance(i, j);
      }
    }
  });
}

}  // namespace migrata
