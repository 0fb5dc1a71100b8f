#ifndef MIGRATA_MCMC_EVOLUTION_H_
#define MIGRATA_MCMC_EVOLUTION_H_

// Samplers whose steps are differences between other points, so that they take
// on the posterior's scale and orientation.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "mcmc/sampler.h"

namespace migrata::mcmc {

struct EvolutionOptions {
  double scale = 2.38;       // Over sqrt(2 * pairs * parameters changed).
  double fixed_scale = 0.0;  // DREAM: replaces that quotient if positive.
  double jitter = 0.0;       // Relative: uniform on plus or minus this.
  double noise = 0.0;        // Absolute: normal with this deviation.
  double leap = 0.0;         // The share of full-length steps, between modes.
  double snooker = 0.0;      // The share of snooker steps.
  std::size_t pairs = 1;
  std::uint64_t archive_interval = 1;
  std::uint64_t adapt_until = 0;  // DREAM: tunes crossover to this generation.
  std::uint64_t adapt_interval = 1;
  std::uint64_t reset_until = 0;  // DREAM: recalls stray chains until this one.
};

// Ter Braak (2006): differences between the other chains, updated in turn.
class DifferentialEvolution : public Sampler {
 public:
  DifferentialEvolution(const Target& likelihood, const Target& prior,
                        State& state, const EvolutionOptions& options);

 protected:
  // Draws `count` distinct rows of `rows`, none of them `except`.
  void pick(std::size_t count, std::size_t rows, std::size_t except);

  // Adds `scale` times the differences of `pairs` pairs of picked rows of
  // `source` to the chosen parameters of `point`.
  void add_differences(const std::vector<double>& source, std::size_t pairs,
                       double scale, double jitter, double* point);

  double usual_scale(std::size_t pairs) const;

  const EvolutionOptions options_;
  std::vector<std::size_t> chosen_, picked_;
  Proposals proposals_;

 private:
  void step(const Context& context) override;
};

// Ter Braak and Vrugt (2008): differences between past points, and snooker
// steps. A generation's proposals are independent and are scored together.
class ArchiveEvolution : public DifferentialEvolution {
 public:
  using DifferentialEvolution::DifferentialEvolution;

 protected:
  void step(const Context& context) override { move_chains(context); }
  virtual void propose(std::size_t chain, double* point);
  virtual void jump(std::size_t pairs, double scale, double jitter,
                    double* point);
  // One proposal for each chain.
  virtual void move_chains(const Context& context);
  // Decides on proposal `i` for `chain`, whose Hastings factor is given.
  void consider(std::size_t i, std::size_t chain, double log_factor);

 private:
  double snooker(double* point);

  std::vector<double> log_jacobians_;
};

// Laloy and Vrugt (2012): as above, in random subspaces whose size is tuned.
class Dream : public ArchiveEvolution {
 public:
  using ArchiveEvolution::ArchiveEvolution;

 protected:
  void propose(std::size_t chain, double* point) override;

 private:
  void step(const Context& context) override;
  void measure_moves(const std::vector<double>& before);
  void tune_crossover();

  std::vector<std::size_t> crossover_;  // Used by each chain this generation.
};

// Vrugt et al. (2009): the same steps from differences between the other
// chains, which are therefore updated in turn.
class PopulationDream : public Dream {
 public:
  using Dream::Dream;

 private:
  void move_chains(const Context& context) override;
  void jump(std::size_t pairs, double scale, double jitter,
            double* point) override;
  void reset_outliers();

  std::size_t moving_ = 0;  // The chain whose turn it is.
};

}  // namespace migrata::mcmc

#endif  // MIGRATA_MCMC_EVOLUTION_H_
