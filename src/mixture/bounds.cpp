#include "mixture/bounds.h"

#include <algorithm>
#include <cstddef>
#include <utility>

namespace migrata::mixture {
namespace {

constexpr int kScanSteps = 10;
constexpr int kGoldenSteps = 12;
constexpr int kGiniSteps = 14;

// The mean absolute difference between `rate` and the components' rates.
double mean_gap(const std::vector<Component>& components, double rate) {
  double sum = 0.0;
  for (const Component& c : components) {
    sum += c.share * std::abs(rate - c.location);
  }
  return sum;
}

double half_mean_difference(const std::vector<Component>& components) {
  double sum = 0.0;
  for (const Component& c : components) {
    sum += 0.5 * c.share * mean_gap(components, c.location);
  }
  return sum;
}

double gini(const std::vector<Component>& components) {
  return half_mean_difference(components) / mean_gap(components, 0.0);
}

// Joins neighbours whose rates have roots within `reach` of each other.
std::vector<Component> clustered(const std::vector<Component>& components,
                                 double reach) {
  std::vector<Component> groups;
  double last = -HUGE_VAL;
  for (const Component& c : components) {
    if (std::sqrt(c.location) - last > reach) groups.push_back({0.0, 0.0});
    last = std::sqrt(c.location);
    Component& group = groups.back();
    group.share += c.share;
    group.location += (c.location - group.location) * (c.share / group.share);
  }
  return groups;
}

}  // namespace

Bounds::Bounds(const Sample& sample, std::vector<double> people,
               std::vector<Mixture> fits, std::vector<double> grid)
    : sample_(sample),
      people_(std::move(people)),
      fits_(std::move(fits)),
      region_(sample, fits_.back(), std::move(grid)) {
  double exposure = 0.0;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    exposure += sample.share(i) * sample.cells()[i].size;
  }
  error_ = 0.5 / std::sqrt(exposure);
}

// With survey weights the deviance is not chi-squared. Rao and Scott's (1984)
// correction multiplies its limit by the design effect of the score that leads
// from the NPMLE to the bound: the mean weight, weighted by the squared score.
Extreme Bounds::find(const Context& context, const Measure& measure,
                     double sign, double deviance) const {
  Extreme found = search(context, measure, sign, deviance);
  double design = 0.0;
  double simple = 0.0;
  for (std::size_t i = 0; i < sample_.size(); ++i) {
    const double score = std::sqrt(found.density_ratio[i]) - 1.0;
    const double part = sample_.share(i) * score * score;
    simple += part;
    design += part * sample_.cells()[i].weight / people_[i];
  }
  if (std::abs(design - simple) <= 1e-3 * simple) return found;
  return search(context, measure, sign, deviance * design / simple);
}

Extreme Bounds::search(const Context& context, const Measure& measure,
                       double sign, double deviance) const {
  if (!measure.values.empty()) {
    std::vector<Candidate> candidates(measure.values.size());
    for (std::size_t j = 0; j < candidates.size(); ++j) {
      candidates[j] = {region_.grid()[j], measure.values[j], 1.0};
    }
    return region_.extreme_ratio(context, candidates, sign, deviance);
  }
  if (measure.top > 0.0) return top_share(context, measure.top, sign, deviance);
  if (sign > 0.0) return region_.highest_gini(context, deviance);
  Extreme best{HUGE_VAL, {}, std::vector<double>(sample_.size(), 1.0)};
  for (const Mixture& start : fits_) {
    Extreme found = lowest_gini(context, start.components, deviance);
    if (found.value < best.value) best = std::move(found);
  }
  return best;
}

// The moves of the most mobile share a are the least, over thresholds t, of
// a t + E max(rate - t, 0) (Rockafellar and Uryasev 2000). So both bounds are
// the least over t of a bound on a ratio, the upper by the minimax theorem.
// The root of t is scanned, and then refined by golden-section search.
Extreme Bounds::top_share(const Context& context, double top, double sign,
                          double deviance) const {
  Extreme best{HUGE_VAL, {}, std::vector<double>(sample_.size(), 1.0)};
  double middle = 0.0;
  const auto improves = [&](double root) {
    const double t = root * root;
    std::vector<Candidate> candidates;
    for (const double rate : region_.grid()) {
      candidates.push_back({rate, top * t + std::max(rate - t, 0.0), rate});
    }
    candidates.push_back({t, top * t, t});
    Extreme found = region_.extreme_ratio(context, candidates, sign, deviance);
    if (!(found.value < best.value)) return false;
    best = std::move(found);
    middle = root;
    return true;
  };
  // A threshold above mean / top would give a share above 1.
  const double mean = mean_gap(region_.npmle().components, 0.0);
  const double end = std::sqrt(std::min(region_.grid().back(), 2 * mean / top));
  for (int s = 0; s <= kScanSteps; ++s) improves(end * s / kScanSteps);
  for (const Component& c : region_.npmle().components) {
    improves(std::sqrt(c.location));
  }
  double low = std::max(middle - end / kScanSteps, 0.0);
  double high = middle + end / kScanSteps;
  high = std::min(high, std::sqrt(region_.grid().back()));
  for (int s = 0; s < kGoldenSteps; ++s) {
    const double before = middle;
    const bool above = high - middle > middle - low;
    const double next = middle + 0.382 * ((above ? high : low) - middle);
    if (improves(next)) {
      (above ? low : high) = before;
    } else {
      (above ? high : low) = next;
    }
  }
  return best;
}

// A concave function is least at few rates, and can have local minima. Each
// step minimises its tangent at the `groups` (majorise-minimise). The tangent
// has a kink at each group that would hold it in place, so a group may also
// move as a whole, by a distance that shrinks from step to step.
Extreme Bounds::lowest_gini(const Context& context,
                            std::vector<Component> groups,
                            double deviance) const {
  Extreme best{HUGE_VAL, {}, {}};
  double distance = 0.4 * error_;
  for (int step = 0; step < kGiniSteps; ++step, distance *= 0.65) {
    const double half = half_mean_difference(groups);
    std::vector<Candidate> candidates;
    for (const double rate : region_.grid()) {
      candidates.push_back({rate, mean_gap(groups, rate) - half, rate});
    }
    double below = 0.0;
    for (const Component& group : groups) {
      const double slope = 2.0 * below + group.share - 1.0;
      const double value = mean_gap(groups, group.location) - half;
      for (const double shift : {-distance, 0.0, distance}) {
        const double root = std::max(std::sqrt(group.location) + shift, 0.0);
        const double rate = std::min(root * root, region_.grid().back());
        candidates.push_back(
            {rate, value + slope * (rate - group.location), rate});
      }
      below += group.share;
    }
    Extreme found = region_.extreme_ratio(context, candidates, -1.0, deviance);
    found.value = gini(found.components);
    groups = clustered(found.components, 2.0 * distance + 0.2 * error_);
    if (found.value < best.value) best = std::move(found);
  }
  return best;
}

}  // namespace migrata::mixture
