#include "interaction/calibrate.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/simd.h"

namespace migrata::interaction {
namespace {

// A mean with a smaller elasticity in beta than this does not identify it.
constexpr double kFlattest = 1e-4;
// How much larger than the margins' error a gap must be for its sign to count.
constexpr double kNoise = 30;

}  // namespace

double Bracket::next(double x, double value, double slope) const {
  const double reach = std::max(1.0, std::abs(x));
  const double step = slope < 0 && std::isfinite(value)
                          ? std::clamp(-value / slope, -reach, reach)
                          : std::copysign(reach, value);
  if (lower_ == -kOpen || upper_ == kOpen) return x + step;
  // Brent's safeguard. Without it, steps can leap from end to end for ever.
  const bool trusted = x + step >= lower_ && x + step <= upper_ &&
                       std::abs(step) <= 0.75 * (upper_ - lower_);
  return trusted ? x + step : 0.5 * (lower_ + upper_);
}

double beta_unit(const System& system, const Observed& seen) {
  return system.design().decay == Decay::kPower ? 1.0
                                                : 1.0 / seen.mean_distance;
}

// No real deterrence is steeper. A remote island can inflate the mean distance,
// and so shrink the unit of exponential decay, many times over.
double steepest_beta(const System& system) {
  return system.design().decay == Decay::kPower ? 100 : 1e4;
}

double mean_gap(double fitted, double observed, bool of_logs) {
  return of_logs ? fitted - observed : std::log(fitted / observed);
}

Diagnosis diagnose(const Context& context, const System& system,
                   const Flows& flows, const Observed& seen,
                   Constraint constraint) {
  Diagnosis found;
  found.cells = system.zero_distances(context);
  if (!found.cells.empty()) {
    found.outcome = Outcome::kZeroDistance;
  } else if (seen.total <= 0) {
    found.outcome = Outcome::kNoMigrants;
  } else if (seen.mean_distance <= 0) {
    found.outcome = Outcome::kUnidentified;
  } else if (constraint == Constraint::kBoth) {
    found.support = find_support(context, system, flows, seen);
    found.cells = found.support.forced_zeros;
    if (!found.cells.empty()) found.outcome = Outcome::kForcedZeros;
  }
  return found;
}

// A secant search. Each balancing starts from the factors that the last two
// predict, and is only as exact as the gap still to be closed requires.
Estimate calibrate(Model& model, const Observed& seen,
                   const Settings& settings) {
  const bool logs = model.system().matches_logs();
  const double target = simd::sum(seen.matched) / seen.total;
  const double unit = beta_unit(model.system(), seen);
  const double steepest = steepest_beta(model.system());
  const double finest = settings.tolerance / 4;
  Budget budget{0, settings.iterations};
  Bracket bracket;
  Estimate estimate;
  double x = 1.5;
  double slope = -0.7;
  double last_x = 0;
  double last_gap = 1;
  double accuracy = 3e-3;
  Vector last_logs;
  Vector start = model.first_row_logs(x * unit);
  for (int trial = 0;; ++trial) {
    estimate.betas = {x * unit};
    model.weigh({estimate.betas, {}}, std::move(start));
    double gap = 0;
    while (true) {
      estimate.margin_error = model.balance(accuracy, budget);
      gap = mean_gap(model.mean(), target, logs);
      const double needed = std::max(finest, std::abs(gap) / kNoise);
      if (estimate.margin_error <= needed) break;
      if (!(estimate.margin_error <= accuracy) || budget.spent()) break;
      accuracy = std::max(finest, needed / 4);
    }
    estimate.mean_error = std::abs(gap);
    estimate.iterations = budget.used;
    if (!(estimate.margin_error <= accuracy) || std::isnan(gap)) break;
    const double size = std::max(1.0, std::abs(x));
    if (trial > 0 && (std::abs(x - last_x) > 0.01 * size ||
                      std::abs(gap - last_gap) > kNoise * settings.tolerance)) {
      slope = (gap - last_gap) / (x - last_x);
    }
    const bool matched = std::abs(gap) <= settings.tolerance &&
                         estimate.margin_error <= settings.tolerance;
    if (trial > 0 && (matched || std::abs(x) > steepest)) {
      const bool identified = matched && std::abs(slope) * size > kFlattest;
      estimate.outcome =
          identified ? Outcome::kConverged : Outcome::kUnidentified;
      break;
    }
    if (budget.spent()) break;

    if (std::abs(gap) > kNoise * estimate.margin_error) bracket.record(x, gap);
    double next = bracket.next(x, gap, slope);
    // The first step is long enough to show whether beta matters at all.
    if (trial == 0 && std::abs(next - x) < 0.02) {
      next = x + std::copysign(0.02, gap);
    }
    Vector row_logs = model.row_logs();
    start = trial == 0 ? model.first_row_logs(next * unit) : row_logs;
    if (trial == 0) last_logs = model.first_row_logs(x * unit);
    const double ratio =
        trial == 0 ? 1.0 : std::clamp((next - x) / (x - last_x), -4.0, 4.0);
    for (std::size_t i = 0; i < start.size(); ++i) {
      const double change = ratio * (row_logs[i] - last_logs[i]);
      if (std::isfinite(change)) start[i] += change;
    }
    accuracy = std::clamp(std::abs(gap * last_gap) / 300, finest, 1e-3);
    last_logs = std::move(row_logs);
    last_x = std::exchange(x, next);
    last_gap = gap;
  }
  return estimate;
}

}  // namespace migrata::interaction
