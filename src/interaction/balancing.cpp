#include "interaction/balancing.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "support/simd.h"

namespace migrata::interaction {
namespace {

constexpr std::size_t kDepth = 24;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Anderson acceleration: the next point is g(x) - sum(mix[k] dg[k]), where mix
// minimises |r - sum(mix[k] dr[k])| over the last few changes dr in the
// residual and dg in the plain step.
class Anderson {
 public:
  explicit Anderson(Span<const double> weights) : weights_(weights) {}

  void forget() {
    count_ = 0;
    last_residual_.clear();
  }

  // `plain` is the unaccelerated next point; it is replaced by a better one.
  void improve(const Vector& residual, Vector& plain) {
    if (!last_residual_.empty()) remember(residual, plain);
    last_residual_ = residual;
    last_plain_ = plain;
    const std::size_t m = std::min(count_, kDepth);
    const Row mix = solve(residual, m);
    Vector step(plain.size());
    for (std::size_t k = 0; k < m; ++k) simd::axpy(-mix[k], moves_[k], step);
    double longest = 0;
    for (const double x : step) longest = std::max(longest, std::abs(x));
    constexpr double kLongestStep = 4;
    if (std::isfinite(simd::sum(step))) {
      simd::axpy(kLongestStep / std::max(longest, kLongestStep), step, plain);
    }
  }

 private:
  using Row = std::array<double, kDepth>;

  void remember(const Vector& residual, const Vector& plain) {
    const std::size_t slot = count_++ % kDepth;
    changes_[slot] = residual;
    moves_[slot] = plain;
    simd::axpy(-1.0, last_residual_, changes_[slot]);
    simd::axpy(-1.0, last_plain_, moves_[slot]);
    for (std::size_t k = 0; k < std::min(count_, kDepth); ++k) {
      gram_[slot][k] = gram_[k][slot] =
          triple_dot(changes_[slot], changes_[k], weights_);
    }
  }

  // Least squares by elimination, newest change first. One that the newer ones
  // already span is left out.
  Row solve(const Vector& residual, std::size_t m) const {
    const auto slot = [&](std::size_t age) {
      return (count_ - 1 - age) % kDepth;
    };
    std::array<Row, kDepth> a;
    Row b{};
    for (std::size_t r = 0; r < m; ++r) {
      for (std::size_t c = r; c < m; ++c) a[r][c] = gram_[slot(r)][slot(c)];
      b[r] = triple_dot(changes_[slot(r)], residual, weights_);
    }
    std::array<bool, kDepth> kept{};
    for (std::size_t p = 0; p < m; ++p) {
      kept[p] = a[p][p] > 1e-10 * gram_[slot(p)][slot(p)];
      if (!kept[p]) continue;
      for (std::size_t r = p + 1; r < m; ++r) {
        const double factor = a[p][r] / a[p][p];
        for (std::size_t c = r; c < m; ++c) a[r][c] -= factor * a[p][c];
        b[r] -= factor * b[p];
      }
    }
    Row mix{};
    for (std::size_t p = m; p-- > 0;) {
      if (!kept[p]) continue;
      for (std::size_t c = p + 1; c < m; ++c) b[p] -= a[p][c] * mix[slot(c)];
      mix[slot(p)] = b[p] / a[p][p];
    }
    return mix;
  }

  Span<const double> weights_;
  std::size_t count_ = 0;
  Vector last_residual_, last_plain_;
  std::array<Vector, kDepth> changes_, moves_;
  std::array<Row, kDepth> gram_{};
};

}  // namespace

double match_rows(Span<const double> totals, double tolerance, Budget& budget,
                  const std::function<Vector(const Vector&)>& row_sums,
                  Vector& logs) {
  const std::size_t n = totals.size();
  Anderson anderson(totals);
  Vector residual(n);
  // A plain step never raises the sum of absolute errors, so the search can
  // always go on from the best point so far when acceleration misleads it.
  Vector fallback = logs;
  double least = kInfinity;
  std::size_t stalled = 0;
  while (true) {
    const Vector sums = row_sums(logs);
    ++budget.used;
    double worst = 0;
    double misplaced = 0;
    for (std::size_t i = 0; i < n; ++i) {
      const double gap = std::abs(sums[i] - totals[i]);
      misplaced += gap;
      if (totals[i] > 0) worst = std::max(worst, gap / totals[i]);
      residual[i] = totals[i] > 0 ? std::min(totals[i] / sums[i], 1e20) : 1.0;
    }
    if (!std::isfinite(misplaced)) worst = misplaced = kInfinity;
    if (worst <= tolerance || budget.spent()) return worst;
    if (misplaced == kInfinity || misplaced > 4 * least || stalled > kDepth) {
      if (least == kInfinity) return worst;
      anderson.forget();
      logs = fallback;
      least = kInfinity;
      stalled = 0;
      continue;
    }
    simd::log(residual, residual);
    simd::axpy(1.0, residual, logs);
    ++stalled;
    if (misplaced < least) {
      least = misplaced;
      fallback = logs;
      stalled = 0;
    }
    anderson.improve(residual, logs);
  }
}

}  // namespace migrata::interaction
