#ifndef MIGRATA_MIXTURE_GRADIENT_H_
#define MIGRATA_MIXTURE_GRADIENT_H_

#include <vector>

#include "mixture/sample.h"
#include "support/context.h"

namespace migrata::mixture {

// Locations at most an eighth of a standard error apart wherever an observation
// lies within three. Elsewhere every kernel is convex, so the gradient function
// can have no peak there.
std::vector<double> search_grid(const Sample& sample);

// Lindsay's (1983) gradient function: the mean over observations of the density
// at one location divided by the mixture's. The mixture maximises the
// likelihood over all mixtures if and only if this is nowhere above 1.
class Gradient {
 public:
  // The function at one location: its log, and its derivatives over its value.
  struct Reading {
    double location;
    double log_value;
    double slope;
    double curvature;
  };

  Gradient(const Sample& sample, const Mixture& mixture);

  Reading read(double location) const;

  // The local maxima, highest first; never empty.
  std::vector<Reading> peaks(const Context& context,
                             std::vector<double> grid) const;

 private:
  Reading refine(const Context& context, Reading left, Reading right) const;

  const Sample& sample_;
  Mixture mixture_;
  // log(share / mixed kernel) of each cell.
  std::vector<double> offsets_;
};

}  // namespace migrata::mixture

#endif  // MIGRATA_MIXTURE_GRADIENT_H_
