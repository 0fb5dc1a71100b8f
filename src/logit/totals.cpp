#include "logit/totals.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "logit/vectors.h"
#include "support/maths.h"
#include "support/parallel.h"
#include "support/simd.h"

namespace migrata::logit {
namespace {

constexpr std::size_t kPairsPerTask = 16384;
// This many pairs stay in the second-level cache while each point visits them.
constexpr std::size_t kPairsPerStrip = 32768;

// The odds of a move as push * pull / exp(shift + pair terms * slopes), with
// the pull at most 1 and the divisor at least 1.
struct Factors {
  Factors(const Design& design, const Vector& point);

  Predictor predictor;
  Vector pushes, pulls, slopes;
  double shift = 0.0;
  // What sharing a border multiplies the odds by.
  double border = 1.0;
  // False where a factor could overflow or lose digits. Such points, far from
  // any posterior, go through the log odds.
  bool usable = false;
};

Factors::Factors(const Design& design, const Vector& point)
    : predictor(design, point),
      pushes(padded(design.zones())),
      pulls(padded(design.zones())) {
  const std::size_t n = design.zones();
  const auto largest = [n](const Vector& x) {
    return *std::max_element(x.data(), x.data() + n);
  };
  const double most_pull = largest(predictor.destination);
  double rest = most_pull;
  double range = 0.0;
  for (const PairTerm& term : design.pairs) {
    const double slope = slope_of(point, term.coefficient) / term.scale;
    const double top = slope > 0.0 ? term.high : term.low;
    slopes.push_back(-slope);
    shift += slope * top;
    rest += slope * (top - term.centre);
    range += std::abs(slope) * (term.high - term.low);
  }
  double log_border = 0.0;
  if (design.contiguity) {
    log_border = slope_of(point, design.contiguity->coefficient);
    rest -= log_border * design.contiguity->centre;
    border = maths::exp(log_border);
  }
  usable = range < 300.0 && largest(predictor.origin) + rest < 100.0 &&
           log_border > -5.0 && log_border < 100.0;
  affine(predictor.origin.data(), 1.0, rest, pushes.data(), n);
  affine(predictor.destination.data(), 1.0, -most_pull, pulls.data(), n);
  for (Vector* factors : {&pushes, &pulls}) {
    simd::exp_scaled(*factors, 1.0, *factors);
    std::fill(factors->data() + n, factors->data() + n + kPadding, 0.0);
  }
}

// Totals the pairs that one group at a time owns.
class GroupSums {
 public:
  GroupSums(const Design& design, const Groups& groups,
            const std::vector<Factors>& points, std::vector<Vector>& tables)
      : design_(design),
        groups_(groups),
        points_(points),
        tables_(tables),
        arrivals_(points.size()),
        departures_(points.size()),
        terms_(std::max<std::size_t>(design.pairs.size(), 1)),
        outward_(2 * terms_),
        inward_(2 * terms_) {
    for (const PairTerm& term : design.pairs) {
      symmetric_ = symmetric_ && term.outward.data() == term.inward.data();
    }
  }

  void add(const Context& context, std::size_t group) {
    begin_ = groups_.end(group);
    size_ = design_.zones() - begin_;
    if (size_ == 0) return;
    for (std::size_t p = 0; p < points_.size(); ++p) {
      set_zeros(arrivals_[p], size_);
      set_zeros(departures_[p], size_);
    }
    const std::size_t strip =
        2 * std::max<std::size_t>(kPairsPerStrip / 2 / size_, 1);
    for (std::size_t i = groups_.begin(group); i < begin_; i += strip) {
      context.check();
      const std::size_t last = std::min(i + strip, begin_);
      for (std::size_t p = 0; p < points_.size(); ++p) {
        if (points_[p].usable) {
          add_by_factors(p, i, last);
        } else {
          add_by_log_odds(p, i, last);
        }
      }
    }
    for (std::size_t p = 0; p < points_.size(); ++p) finish(p, group);
  }

 private:
  void add_by_factors(std::size_t p, std::size_t first, std::size_t last) {
    const Factors& f = points_[p];
    // A model without pair terms gets one whose slope is 0.
    const double flat = 0.0;
    const double* slopes = f.slopes.empty() ? &flat : f.slopes.data();
    for (std::size_t i = first; i < last; i += 2) {
      const bool both = i + 1 < last;
      const SweptZone one = swept(f, i, 0);
      const SweptZone two = both ? swept(f, i + 1, 1) : one;
      sweep_rows({size_, terms_, symmetric_, slopes, f.shift, both, one, two,
                  f.pushes.data() + begin_, f.pulls.data() + begin_,
                  arrivals_[p].data(), departures_[p].data()});
      if (!design_.contiguity) continue;
      correct_borders(*design_.contiguity, p, i, one);
      if (both) correct_borders(*design_.contiguity, p, i + 1, two);
    }
  }

  // Zone i, with the addresses of its pair terms kept in one of two slots.
  SweptZone swept(const Factors& f, std::size_t i, std::size_t slot) {
    const double** outward = &outward_[slot * terms_];
    const double** inward = &inward_[slot * terms_];
    outward[0] = inward[0] = f.pulls.data();
    const std::size_t position = design_.position(i, begin_);
    for (std::size_t k = 0; k < design_.pairs.size(); ++k) {
      outward[k] = design_.pairs[k].outward.data() + position;
      inward[k] = design_.pairs[k].inward.data() + position;
    }
    return {outward, inward, design_.population[i], f.pushes[i], f.pulls[i]};
  }

  // The sweep took no two zones for neighbours; this puts right those that are.
  void correct_borders(const Contiguity& term, std::size_t p, std::size_t i,
                       const SweptZone& zone) {
    const Factors& f = points_[p];
    const auto decay = [&](const double* const* values, std::size_t column) {
      double exponent = f.shift;
      for (std::size_t k = 0; k < f.slopes.size(); ++k) {
        exponent += f.slopes[k] * values[k][column];
      }
      return maths::exp(-exponent);
    };
    const auto gain = [&](double part, double other) {
      const double odds = part * other;
      return part * (f.border - 1.0) / ((1.0 + odds) * (1.0 + odds * f.border));
    };
    for (int k = term.starts[i]; k < term.starts[i + 1]; ++k) {
      const auto j = static_cast<std::size_t>(term.neighbours[k]);
      if (j < begin_) continue;
      const std::size_t column = j - begin_;
      const double there = decay(zone.outward, column);
      const double back = symmetric_ ? there : decay(zone.inward, column);
      arrivals_[p][column] +=
          design_.population[i] * gain(there * f.pushes[i], f.pulls[j]);
      departures_[p][column] += gain(back * f.pulls[i], f.pushes[j]);
    }
  }

  void add_by_log_odds(std::size_t p, std::size_t first, std::size_t last) {
    Row row(design_);
    Vector chances = padded(size_);
    for (std::size_t i = first; i < last; ++i) {
      row.load(i, begin_, Direction::kOutward);
      row.probabilities(points_[p].predictor, chances.data());
      simd::axpy(design_.population[i], chances, arrivals_[p]);
      row.load(i, begin_, Direction::kInward);
      row.probabilities(points_[p].predictor, chances.data());
      simd::axpy(1.0, chances, departures_[p]);
    }
  }

  void finish(std::size_t p, std::size_t group) {
    const Factors& f = points_[p];
    const Span<double> arrivals(arrivals_[p].data(), size_);
    const Span<double> departures(departures_[p].data(), size_);
    if (f.usable) {
      simd::multiply(arrivals, {f.pulls.data() + begin_, size_}, arrivals);
      simd::multiply(departures, {f.pushes.data() + begin_, size_}, departures);
    }
    for (std::size_t other = group + 1; other < groups_.size(); ++other) {
      double out = 0.0;
      double in = 0.0;
      for (std::size_t j = groups_.begin(other); j < groups_.end(other); ++j) {
        out += arrivals[j - begin_];
        in += departures[j - begin_] * design_.population[j];
      }
      tables_[p][groups_.cell(group, other)] =
          out * design_.weight[groups_.begin(other)];
      tables_[p][groups_.cell(other, group)] =
          in * design_.weight[groups_.begin(group)];
    }
  }

  const Design& design_;
  const Groups& groups_;
  const std::vector<Factors>& points_;
  std::vector<Vector>& tables_;
  std::vector<Aligned> arrivals_, departures_;
  std::size_t terms_;
  std::vector<const double*> outward_, inward_;
  bool symmetric_ = true;
  // The zones after the current group.
  std::size_t begin_ = 0, size_ = 0;
};

}  // namespace

Groups::Groups(Indices starts) : starts_(std::move(starts)), tasks_{0} {
  std::size_t pairs = 0;
  for (std::size_t group = 0; group < size(); ++group) {
    group_of_.resize(end(group), group);
    pairs += (end(group) - begin(group)) * (starts_.back() - end(group));
    if (pairs >= kPairsPerTask || group + 1 == size()) {
      tasks_.push_back(group + 1);
      pairs = 0;
    }
  }
}

std::vector<Vector> group_totals(const Context& context, const Design& design,
                                 const Groups& groups,
                                 const std::vector<Vector>& points) {
  std::vector<Factors> factors;
  factors.reserve(points.size());
  for (const Vector& point : points) factors.emplace_back(design, point);
  std::vector<Vector> tables(points.size());
  for (Vector& table : tables) table.resize(groups.size() * groups.size());
  parallel_for(context, groups.tasks(), [&](std::size_t task) {
    GroupSums sums(design, groups, factors, tables);
    const std::size_t last = groups.task_begin(task + 1);
    for (std::size_t group = groups.task_begin(task); group < last; ++group) {
      sums.add(context, group);
    }
  });
  return tables;
}

}  // namespace migrata::logit
