#ifndef MIGRATA_LOGIT_SAMPLER_H_
#define MIGRATA_LOGIT_SAMPLER_H_

// Markov chains on the posterior, run in the coordinates of a Transport.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "logit/algebra.h"
#include "logit/posterior.h"
#include "logit/transport.h"
#include "support/context.h"

namespace migrata::logit {

// How a chain moves. It is fixed before the chains start.
struct Kernel {
  // A chain's position w stands for the point transport(shift + spread * w).
  Transport transport;
  Vector shift;
  Matrix spread;
  // Random-walk Metropolis if set. Otherwise each move proposes w afresh from
  // a multivariate t, and every `slice_every`th adds an elliptical slice move
  // (Nishihara, Murray and Adams 2014), which always goes somewhere.
  bool random_walk = false;
  double df = 40.0;
  std::size_t slice_every = 20;
  // Moves per iteration.
  std::size_t moves = 1;
};

Kernel metropolis_kernel(const Maximum& mode);

// Fits a transport, tries it, and spends more on a posterior that it fits
// badly.
Kernel tune_kernel(Context& context, const Posterior& posterior,
                   const Maximum& mode, std::uint64_t seed);

// All that a chain carries from one iteration to the next. Each move has its
// own random stream, so a chain stopped and continued equals one that was not.
struct ChainState {
  // Empty before the first iteration.
  Vector position;
  std::size_t iteration = 0;
  // After the warm-up.
  double proposed = 0.0, accepted = 0.0;
  // Of each flow's log-likelihood over the kept draws, as add_draw() has them.
  Vector mean, squares, peak, mass;
};

struct Schedule {
  std::size_t warmup, thin;
  // The iteration to stop at, counting the warm-up.
  std::size_t until;
};

struct Draws {
  // One kept draw after another.
  Vector points, log_likelihood;
  std::vector<Vector> positions;
};

// Advances `state`, and the context's progress by one per iteration.
Draws run_chain(Context& context, const Posterior& posterior,
                const Kernel& kernel, const Schedule& schedule,
                std::uint64_t seed, std::uint64_t chain, ChainState& state);

// Evaluates given points as if a chain had drawn them: returns their
// log-likelihoods, and fills the running sums of a new `state`.
Vector visit_points(const Context& context, const Model& model,
                    const std::vector<Vector>& points, ChainState& state);

}  // namespace migrata::logit

#endif  // MIGRATA_LOGIT_SAMPLER_H_
