#ifndef MIGRATA_LOGIT_PREDICT_H_
#define MIGRATA_LOGIT_PREDICT_H_

// The model's flows between units, each any set of zones.

#include <cstddef>
#include <vector>

#include "logit/algebra.h"
#include "logit/design.h"
#include "logit/family.h"
#include "logit/totals.h"
#include "support/context.h"
#include "support/span.h"

namespace migrata::logit {

struct Units {
  std::size_t size;
  // Each zone's unit.
  Span<const int> of;
};

class Forecaster {
 public:
  // Unless `totals` is empty, flows are scaled to add up to it: a table
  // between the groups, NaN where flows are left as they are.
  Forecaster(const Design& design, const Groups& groups, Units units,
             Span<const double> totals);

  // Fills a table between units, with origins in rows, and the number of people
  // who leave each zone.
  void expect(Context& context, const Vector& point, Span<double> flows,
              Span<double> leavers) const;

  // Noise to add to expected flows, for intervals that cover counts.
  struct Noise {
    Family family;
    // The number of people of whom each unit's movers are drawn; empty for no
    // noise.
    Span<const double> trials;
  };

  // Fills tables of the `tail` and 1 - `tail` quantiles over at least two
  // points. With noise they are those of the beta-binomial that has the mean
  // and variance of a count. Each thread holds the draws of one origin at a
  // time.
  void bound(Context& context, const std::vector<Vector>& points,
             const Noise& noise, double tail, Span<double> lower,
             Span<double> upper) const;

 private:
  struct Draw {
    Predictor predictor;
    // Between groups; empty where nothing is scaled.
    Vector scaling;
  };

  Draw prepare(const Context& context, const Vector& point) const;
  // Fills a padded array with the flows from the zone in `row` to each zone.
  void fill_row(const Row& row, std::size_t zone, const Draw& draw,
                double* flows) const;
  // Adds flows to each zone to those to each unit.
  void add_to_units(const double* flows, double* sums) const;

  const Design& design_;
  const Groups& groups_;
  Units units_;
  Span<const double> totals_;
  std::vector<Indices> members_;
};

}  // namespace migrata::logit

#endif  // MIGRATA_LOGIT_PREDICT_H_
