#ifndef MIGRATA_MIXTURE_SEARCH_H_
#define MIGRATA_MIXTURE_SEARCH_H_

// The ways to fit a mixture.

#include <cstddef>
#include <vector>

#include "mixture/ascent.h"
#include "mixture/sample.h"
#include "support/context.h"

namespace migrata::mixture {

enum class Method {
  // The nonparametric maximum (NPMLE).
  kNpmle,
  // The best fits with 1, 2, ... components, ending with the NPMLE. Sizes above
  // `size`, or large ones that BIC cannot prefer when `size` is 0, are searched
  // less hard.
  kPath,
  // The maximum that EM heads for from `start`, with all its components.
  kLocal,
  // The maximum near `start`, or the best of its size if that loses components.
  kRefit,
  // The best shares on `size` evenly spaced locations.
  kGrid,
  // The higher of the local maxima reached from the occupied points of that
  // grid and by CAMAN's route.
  kFromGrid,
  // `start` as it is, with the peak of its gradient function.
  kGiven,
  // As kLocal, but making use of every component if that fits better.
  kOfSize
};

struct Request {
  Method method = Method::kNpmle;
  Control control;
  Mixture start;
  std::size_t size = 0;
  // When positive, the limit for join_within().
  double limit = 0.0;
};

// One fit, or several for Method::kPath, which reports to any `progress`.
std::vector<Fit> fit_mixture(const Context& context, const Sample& sample,
                             const Request& request,
                             Context* progress = nullptr);

}  // namespace migrata::mixture

#endif  // MIGRATA_MIXTURE_SEARCH_H_
