#include "paths/simplex.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "support/maths.h"

namespace migrata::paths {
namespace {

// Allows for rounding in the rows themselves.
constexpr double kRowSlack = 1e-12;
// Uneven extra slack in the tableau breaks ties, which would stall the search.
constexpr double kPerturbation = 1e-9;
constexpr double kTolerance = 1e-10;
constexpr double kSmallestPivot = 1e-8;

// Evenly spread values between 1 and 2.
double uneven(std::size_t i) {
  const double x = 0.6180339887498949 * static_cast<double>(i + 1);
  return 1.0 + x - std::floor(x);
}

// Harris's ratio test: of the candidates whose room / rate is least, to within
// the tolerance, the one with the largest rate. Returns `count` if none.
// `candidates` is work space, at least `count` long.
template <typename Room, typename Rate>
std::size_t ratio_test(std::size_t count, Room room, Rate rate,
                       Span<std::size_t> candidates) {
  // Listed without a branch, which could not be predicted.
  std::size_t listed = 0;
  for (std::size_t i = 0; i < count; ++i) {
    candidates[listed] = i;
    listed += rate(i) > kSmallestPivot ? 1 : 0;
  }
  candidates = {candidates.data(), listed};
  double reach = kInfinity;
  for (const std::size_t i : candidates) {
    reach = std::min(reach, (std::max(room(i), 0.0) + kTolerance) / rate(i));
  }
  std::size_t best = count;
  double largest = 0.0;
  for (const std::size_t i : candidates) {
    if (room(i) <= reach * rate(i) && rate(i) > largest) {
      largest = rate(i);
      best = i;
    }
  }
  return best;
}

}  // namespace

void Polytope::add(const Vector& row, double limit) {
  // Every set of shares meets a row whose weights are all within the limit.
  if (limit == 0.0 && *std::max_element(row.begin(), row.end()) <= 0.0) return;
  rows.insert(rows.end(), row.begin(), row.end());
  limits.push_back(limit);
}

Simplex::Simplex(const Context& context, Polytope polytope, const Vector& hint)
    : context_(context),
      polytope_(std::move(polytope)),
      m_(polytope_.limits.size()),
      n_(polytope_.size),
      tableau_((m_ + 1) * (n_ + 1), 0.0),
      basic_(m_),
      nonbasic_(n_),
      listed_(std::max(m_ + 1, n_)) {
  std::iota(nonbasic_.begin(), nonbasic_.end(), 0);
  std::iota(basic_.begin(), basic_.end(), n_);
  for (std::size_t i = 0; i < m_; ++i) {
    std::copy_n(&polytope_.rows[i * n_], n_, row(i));
    row(i)[n_] = polytope_.limits[i] + kPerturbation * uneven(i);
  }
  // As the shares sum to 1, a constant can be taken from the objective. That
  // makes the origin dual feasible.
  const double top = *std::max_element(hint.begin(), hint.end());
  for (std::size_t j = 0; j < n_; ++j) {
    row(m_)[j] = top - hint[j] + 1e-5 * uneven(j);
  }
  reach_feasibility();
}

void Simplex::pivot(std::size_t leaving, std::size_t entering) {
  context_.check();
  double* source = row(leaving);
  const double inverse = 1.0 / source[entering];
  source[entering] = 1.0;
  for (std::size_t j = 0; j <= n_; ++j) source[j] *= inverse;
  std::size_t changed = 0;
  for (std::size_t i = 0; i <= m_; ++i) {
    listed_[changed] = i;
    changed += static_cast<std::size_t>(i != leaving) &
               static_cast<std::size_t>(row(i)[entering] != 0.0);
  }
  for (const std::size_t i : Span<std::size_t>(listed_.data(), changed)) {
    double* target = row(i);
    const double factor = target[entering];
    // Pairs, loaded before they are stored, compile to vector instructions.
    std::size_t j = 0;
    for (; j < n_; j += 2) {
      const double first = target[j] - factor * source[j];
      const double second = target[j + 1] - factor * source[j + 1];
      target[j] = first;
      target[j + 1] = second;
    }
    if (j == n_) target[j] -= factor * source[j];
    // Last, as a pair would be slow to load just after half of it is stored.
    target[entering] = 0.0 - factor * inverse;
  }
  std::swap(basic_[leaving], nonbasic_[entering]);
}

// The dual simplex method, with steepest-edge pricing.
void Simplex::reach_feasibility() {
  for (std::size_t step = 0; step < 10 * (m_ + n_); ++step) {
    std::size_t leaving = m_;
    double steepest = 0.0;
    for (std::size_t i = 0; i < m_; ++i) {
      const double* r = row(i);
      if (r[n_] >= -kTolerance) continue;
      const double slope =
          r[n_] * r[n_] / std::inner_product(r, r + n_, r, 1.0);
      if (slope > steepest) {
        steepest = slope;
        leaving = i;
      }
    }
    if (leaving == m_) return;
    const std::size_t entering = ratio_test(
        n_, [&](std::size_t j) { return row(m_)[j]; },
        [&](std::size_t j) { return -row(leaving)[j]; }, listed_);
    if (entering < n_) {
      pivot(leaving, entering);
    } else if (dual_bound(leaving, Vector(n_, 0.0)) < 0.0) {
      empty_ = true;
      return;
    } else {
      row(leaving)[n_] = 0.0;
    }
  }
}

void Simplex::reach_optimum() {
  const double* costs = row(m_);
  for (std::size_t step = 0; step < 10 * (m_ + n_); ++step) {
    const std::size_t entering = std::min_element(costs, costs + n_) - costs;
    if (!(costs[entering] < -kTolerance)) return;
    const std::size_t leaving = ratio_test(
        m_, [&](std::size_t i) { return row(i)[n_]; },
        [&](std::size_t i) { return row(i)[entering]; }, listed_);
    if (leaving == m_) return;
    row(leaving)[n_] = std::max(row(leaving)[n_], 0.0);
    pivot(leaving, entering);
  }
}

// For any y >= 0, objective . x is at most y . limits plus the largest entry of
// objective - y . rows. Tableau row `source` supplies y.
double Simplex::dual_bound(std::size_t source, Vector objective) const {
  double bound = 0.0;
  const auto use = [&](std::size_t variable, double weight) {
    if (variable < n_ || !(weight > 0.0)) return;
    const std::size_t i = variable - n_;
    bound += weight * (polytope_.limits[i] + kRowSlack);
    for (std::size_t j = 0; j < n_; ++j) {
      objective[j] -= weight * polytope_.rows[i * n_ + j];
    }
  };
  if (source < m_) use(basic_[source], 1.0);
  for (std::size_t j = 0; j < n_; ++j) use(nonbasic_[j], row(source)[j]);
  return bound + *std::max_element(objective.begin(), objective.end());
}

double Simplex::maximise(const Vector& objective) {
  double* costs = row(m_);
  for (std::size_t j = 0; j < n_; ++j) {
    costs[j] = nonbasic_[j] < n_ ? -objective[nonbasic_[j]] : 0.0;
  }
  for (std::size_t i = 0; i < m_; ++i) {
    if (basic_[i] >= n_ || objective[basic_[i]] == 0.0) continue;
    const double weight = objective[basic_[i]];
    for (std::size_t j = 0; j < n_; ++j) costs[j] += weight * row(i)[j];
  }
  reach_optimum();
  const double top = *std::max_element(objective.begin(), objective.end());
  return std::fmin(dual_bound(m_, objective), top);
}

Vector Simplex::vertex() const {
  Vector x(n_, 0.0);
  for (std::size_t i = 0; i < m_; ++i) {
    if (basic_[i] < n_) x[basic_[i]] = std::max(row(i)[n_], 0.0);
  }
  return x;
}

}  // namespace migrata::paths
