#include "city/multinomial.h"

#include <algorithm>
#include <cmath>
#include <numeric>

// Independent Poisson counts, given their total, are multinomial. So each draw
// is a set of Poisson counts whose total falls a little short of the trials,
// plus a multinomial draw of the shortfall. The Poisson means are the same in
// every draw, so their distributions are tabulated once, which a chain of
// binomials does not allow. A draw whose total overshoots is made afresh; that
// choice looks only at the total, and leaves the distribution exact.

namespace migrata::city {
namespace {

// Draws an index by inversion, starting the search from a guide table.
class Table {
 public:
  void assign(Span<const double> weights) {
    cumulative_.resize(weights.size());
    std::partial_sum(weights.begin(), weights.end(), cumulative_.begin());
    const double total = cumulative_.back();
    for (double& value : cumulative_) value /= total;
    // A power of two, so that scaling a uniform to a slot is exact.
    slots_ = 1.0;
    while (slots_ < 2.0 * static_cast<double>(weights.size())) slots_ *= 2.0;
    guide_.assign(static_cast<std::size_t>(slots_) + 1, 0);
    for (const double value : cumulative_) {
      ++guide_[static_cast<int>(std::ceil(value * slots_))];
    }
    std::partial_sum(guide_.begin(), guide_.end(), guide_.begin());
  }

  int draw(Random& random) const {
    const double u = random.uniform();
    int index = guide_[static_cast<int>(u * slots_)];
    while (cumulative_[index] <= u) ++index;
    return index;
  }

 private:
  std::vector<double> cumulative_;
  std::vector<int> guide_;
  double slots_ = 1.0;
};

class PoissonDraws {
 public:
  void fill(double mean, Span<double> counts, Random& random) {
    // The table has about 18 entries per standard deviation.
    if (std::sqrt(mean) > static_cast<double>(counts.size()) / 4.0) {
      for (double& count : counts) count = random.poisson(mean);
      return;
    }
    const double least = tabulate(mean);
    for (double& count : counts) count = least + table_.draw(random);
  }

 private:
  // Covers every count whose probability a uniform draw can resolve, and
  // returns the least of them.
  double tabulate(double mean) {
    constexpr double kNegligible = 1e-18;
    const double mode = std::floor(mean);
    masses_.assign(1, 1.0);
    double least = mode;
    while (least > 0.0 && masses_.back() > kNegligible) {
      masses_.push_back(masses_.back() * (least / mean));
      least -= 1.0;
    }
    std::reverse(masses_.begin(), masses_.end());
    double count = mode;
    while (masses_.back() > kNegligible) {
      count += 1.0;
      masses_.push_back(masses_.back() * (mean / count));
    }
    table_.assign(masses_);
    return least;
  }

  std::vector<double> masses_;
  Table table_;
};

}  // namespace

std::vector<double> draw_multinomials(const Context& context,
                                      Span<const double> trials,
                                      Span<const double> weights,
                                      Random& random) {
  const std::size_t draws = trials.size();
  const std::size_t n = weights.size();
  std::vector<double> counts(draws * n, 0.0);
  const double typical = std::accumulate(trials.begin(), trials.end(), 0.0) /
                         static_cast<double>(draws);
  if (typical == 0.0) return counts;

  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  const double aim = std::max(typical - 2.5 * std::sqrt(typical), 0.0);
  std::vector<double> shortfall(trials.begin(), trials.end());
  PoissonDraws poisson;
  for (std::size_t j = 0; j < n; ++j) {
    context.check();
    const Span<double> own(&counts[j * draws], draws);
    poisson.fill(aim * weights[j] / total, own, random);
    for (std::size_t r = 0; r < draws; ++r) shortfall[r] -= own[r];
  }

  Table categories;
  categories.assign(weights);
  std::vector<double> extra(n);
  for (std::size_t r = 0; r < draws; ++r) {
    context.check();
    const bool afresh = shortfall[r] < 0.0;
    if (afresh || shortfall[r] > 10.0 * static_cast<double>(n)) {
      random.multinomial(afresh ? trials[r] : shortfall[r], weights, extra);
    } else {
      std::fill(extra.begin(), extra.end(), 0.0);
      for (auto left = static_cast<int>(shortfall[r]); left > 0; --left) {
        extra[categories.draw(random)] += 1.0;
      }
    }
    for (std::size_t j = 0; j < n; ++j) {
      double& count = counts[j * draws + r];
      count = afresh ? extra[j] : count + extra[j];
    }
  }
  return counts;
}

}  // namespace migrata::city
