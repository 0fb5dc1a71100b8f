#include "mixture/ascent.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "mixture/expansion.h"

namespace migrata::mixture {
namespace {

constexpr double kLeastDamping = 1e-14;
constexpr double kMostDamping = 1e8;

// Near the maximum, gains are lost in rounding and only the score can tell.
bool improves(const Expansion& next, const Expansion& now) {
  const double noise = 2e-14 * (1.0 + std::abs(now.value()));
  return next.value() > now.value() + noise ||
         (next.value() > now.value() - noise &&
          next.score() < 0.9 * now.score());
}

// The watchdog technique (Chamberlain et al. 1982). A straight step leaves the
// likelihood's curved ridge, so up to `most_steps` are taken before it is
// judged.
std::optional<Expansion> try_step(const Context& context, const Sample& sample,
                                  const Expansion& now, double damping,
                                  Free free, int most_steps) {
  std::optional<Expansion> next;
  for (int taken = 0; taken < most_steps; ++taken) {
    const Expansion& from = next ? *next : now;
    std::optional<Mixture> moved = from.step(context, damping);
    for (int retry = 0; taken > 0 && !moved && retry < 8; ++retry) {
      damping *= 10.0;
      moved = from.step(context, damping);
    }
    if (!moved) break;
    next = Expansion(context, sample, std::move(*moved), free);
    if (improves(*next, now)) return next;
    if (!std::isfinite(next->value())) break;
  }
  return std::nullopt;
}

// The distance between two components, in the standard errors of the sharpest
// observation.
class Separation {
 public:
  explicit Separation(const Sample& sample) : sample_(sample) {
    for (std::size_t i = 0; i < sample.size(); ++i) {
      error_ = std::min(error_, sample.stable_error(i));
    }
  }

  double operator()(const Mixture& mixture, std::size_t a,
                    std::size_t b) const {
    return std::abs(sample_.stabilise(mixture.components[a].location) -
                    sample_.stabilise(mixture.components[b].location)) /
           (error_ * std::sqrt(mixture.dispersion));
  }

 private:
  const Sample& sample_;
  double error_ = HUGE_VAL;
};

double mean_log_kernel(const Sample& sample, const Mixture& mixture) {
  const std::vector<double> logs = log_mixed_kernels(sample, mixture);
  double sum = 0.0;
  for (std::size_t i = 0; i < logs.size(); ++i)
    sum += sample.share(i) * logs[i];
  return sum;
}

// Joins close neighbours wherever that costs no likelihood.
bool join_redundant(const Context& context, const Sample& sample,
                    Mixture& mixture) {
  const Separation separation(sample);
  bool any = false;
  for (std::size_t j = mixture.components.size(); j-- > 1;) {
    if (separation(mixture, j - 1, j) > 0.1) continue;
    context.check();
    Mixture fewer = joined(mixture, j - 1, j);
    const double before = mean_log_kernel(sample, mixture);
    if (mean_log_kernel(sample, fewer) >=
        before - 1e-14 * (1.0 + std::abs(before))) {
      mixture = std::move(fewer);
      any = true;
    }
  }
  return any;
}

bool prune(const Context& context, const Sample& sample, Mixture& mixture) {
  const bool dropped = drop_empty(mixture);
  sort_components(mixture);
  return join_redundant(context, sample, mixture) || dropped;
}

Fit ascend(const Context& context, const Sample& sample, const Mixture& start,
           const Control& control, bool pruning) {
  Expansion now(context, sample, start, control.free);
  const auto prune_now = [&] {
    Mixture fewer = now.mixture();
    if (!pruning || !prune(context, sample, fewer)) return false;
    now = Expansion(context, sample, std::move(fewer), control.free);
    return true;
  };
  // Flat ridges leave the estimates loose at the tolerance, so go well past it.
  const double aim = std::min(1e-3 * control.tolerance, 1e-11);
  double damping = 1e-4;
  std::size_t steps = 0;
  int failures = 0;
  while (steps < control.iterations) {
    const bool stalled = damping > kMostDamping ||
                         (failures >= 6 && now.score() <= control.tolerance);
    std::optional<Expansion> next;
    if (stalled && now.score() > control.tolerance) {
      // Damped steps gain less than rounding error here, so try a long run of
      // nearly undamped ones.
      for (damping = kLeastDamping; !next && damping < 1e-6; damping *= 10.0) {
        next = try_step(context, sample, now, damping, control.free, 25);
      }
    }
    if (!next && (now.score() <= aim || stalled)) {
      if (!prune_now()) break;
      damping = 1e-4;
      failures = 0;
      continue;
    }
    if (!next) next = try_step(context, sample, now, damping, control.free, 3);
    if (!next) {
      damping *= 5.0;
      ++failures;
      continue;
    }
    now = std::move(*next);
    damping = std::max(damping / 8.0, kLeastDamping);
    failures = 0;
    if (++steps % 4 == 0 || steps == control.iterations) prune_now();
  }
  Fit fit;
  fit.mixture = now.mixture();
  if (pruning) sort_components(fit.mixture);
  fit.log_likelihood = sample.log_likelihood(now.value());
  fit.score = now.score();
  fit.steps = steps;
  return fit;
}

}  // namespace

bool drop_empty(Mixture& mixture) {
  std::vector<Component>& all = mixture.components;
  const std::size_t before = all.size();
  const auto empty = [](const Component& c) { return c.share <= 0.0; };
  all.erase(std::remove_if(all.begin(), all.end(), empty), all.end());
  return all.size() < before;
}

void expect_and_maximise(const Context& context, const Sample& sample,
                         Mixture& mixture, std::size_t steps, Free free) {
  const std::size_t k = mixture.components.size();
  for (std::size_t step = 0; step < steps; ++step) {
    Ratios ratios(sample, mixture);
    std::vector<double> mass(k), precision(k), moment(k);
    double squares = 0.0;
    for (std::size_t i = 0; i < sample.size(); ++i) {
      context.check();
      ratios.visit(i);
      for (std::size_t j = ratios.begin(); j < ratios.end(); ++j) {
        const Component& component = mixture.components[j];
        const double part = sample.share(i) * component.share * ratios[j];
        const double weight = part * sample.precision(i);
        const double gap = sample.estimate(i) - component.location;
        mass[j] += part;
        precision[j] += weight;
        moment[j] += weight * gap;
        squares += weight * gap * gap;
      }
    }
    for (std::size_t j = 0; j < k; ++j) {
      Component& component = mixture.components[j];
      component.share = mass[j];
      if (free == Free::kShares) continue;
      const double shift = precision[j] > 0.0 ? moment[j] / precision[j] : 0.0;
      squares -= shift * moment[j];
      component.location = std::clamp(component.location + shift,
                                      sample.lowest(), sample.highest());
    }
    if (free == Free::kDispersion) {
      mixture.dispersion = std::max(squares, kLeastDispersion);
    }
  }
}

Fit newton_ascent(const Context& context, const Sample& sample,
                  const Mixture& start, const Control& control) {
  return ascend(context, sample, start, control, false);
}

Fit newton_and_prune(const Context& context, const Sample& sample,
                     Mixture start, const Control& control) {
  prune(context, sample, start);
  return ascend(context, sample, start, control, true);
}

Fit join_within(const Context& context, const Sample& sample, Fit fit,
                double limit, const Control& control) {
  const Separation separation(sample);
  const auto join_one = [&](Mixture& mixture) {
    const std::vector<Component>& all = mixture.components;
    for (std::size_t b = 1; b < all.size(); ++b) {
      for (std::size_t a = 0; a < b; ++a) {
        if (std::abs(all[a].location - all[b].location) < limit &&
            separation(mixture, a, b) < limit) {
          mixture = joined(mixture, a, b);
          return true;
        }
      }
    }
    return false;
  };
  while (true) {
    Mixture fewer = fit.mixture;
    bool changed = drop_empty(fewer);
    while (join_one(fewer)) changed = true;
    if (!changed) return fit;
    Fit next = newton_ascent(context, sample, fewer, control);
    // These describe the search, and so still say whether it converged.
    next.max_gradient = fit.max_gradient;
    next.rounds = fit.rounds;
    next.steps += fit.steps;
    fit = std::move(next);
  }
}

Mixture joined(Mixture mixture, std::size_t a, std::size_t b) {
  Component& kept = mixture.components[a];
  const Component gone = mixture.components[b];
  kept.share += gone.share;
  const auto [low, high] = std::minmax({kept.location, gone.location});
  kept.location = std::clamp(
      kept.location + (gone.location - kept.location) * gone.share / kept.share,
      low, high);
  mixture.components.erase(mixture.components.begin() + b);
  return mixture;
}

}  // namespace migrata::mixture
