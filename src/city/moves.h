#ifndef MIGRATA_CITY_MOVES_H_
#define MIGRATA_CITY_MOVES_H_

// The two-step process: each resident leaves or stays, and each leaver picks a
// destination. Both steps are drawn for a whole origin at once.

#include <array>
#include <cstdint>
#include <vector>

#include "city/pairs.h"

namespace migrata::city {

struct Process {
  // Whole numbers, or missing for an origin abroad, whose leavers are Poisson.
  Span<const double> population;
  // No row sums to more than its population.
  Pairs<const double> expected;
};

// One origin's replicates.
struct OriginDraws {
  std::vector<double> leavers;
  // A value per destination. Quantiles are those of R's type 7.
  std::array<std::vector<double>, 3> quantiles;
  // Replicate after replicate within each destination; empty unless kept.
  std::vector<double> flows;
};

struct DrawSettings {
  std::size_t replicates;
  std::array<double, 3> probabilities;
  bool keep;
  std::uint64_t seed;
};

// `origins` count from 1.
std::vector<OriginDraws> draw_origins(Context& context, const Process& process,
                                      Span<const int> origins,
                                      const DrawSettings& settings);

// Each zone's departures and arrivals in one step of one replicate.
struct Turnover {
  std::vector<double> departures;
  std::vector<double> arrivals;
};

Turnover draw_turnover(Context& context, const Process& process,
                       std::uint64_t seed, std::uint64_t replicate,
                       std::uint64_t step);

}  // namespace migrata::city

#endif  // MIGRATA_CITY_MOVES_H_
