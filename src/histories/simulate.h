#ifndef MIGRATA_HISTORIES_SIMULATE_H_
#define MIGRATA_HISTORIES_SIMULATE_H_

// The return model: every move after the first goes back, with the return rate
// as its chance, to any one of the earlier places, and otherwise to a new one.

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>

#include "support/context.h"
#include "support/span.h"

namespace migrata::histories {

// Kinds of people, drawn in proportion to `share`. Someone of a kind is
// followed from its first wave to its last (from 1), and makes `moves` moves
// plus a Poisson number with the `mean`, but at most one between two waves.
struct Population {
  Span<const double> share;
  Span<const int> first_wave;
  Span<const int> last_wave;
  Span<const int> moves;
  Span<const double> mean;
  Span<const double> return_rates;  // For moves 2, 3, ...; the last goes on.
  std::size_t people = 0;
};

std::map<std::string, double> simulate_signatures(Context& context,
                                                  const Population& population,
                                                  std::uint64_t seed,
                                                  std::uint64_t task);

// First places are drawn in proportion to `sizes`. Without `choices` so are new
// ones, and someone who has lived in them all can only return. With them, a run
// of weights for each origin, a move that is not a return may lead anywhere.
struct Destinations {
  Span<const double> sizes;
  Span<const double> choices;
};

// Fills zeroed `cells` with a run of `waves` places, from 1, for each person.
void simulate_panel(Context& context, const Population& population,
                    const Destinations& destinations, std::size_t waves,
                    std::uint64_t seed, std::uint64_t task, Span<int> cells);

// Signatures in order of length, with A as node 0 and AB as node 1. A node's
// children are consecutive: its returns, then its onward move.
struct SignatureTree {
  Span<const int> first_child;
  Span<const int> places;
};

// Simulates people[i] signatures of i + 2 moves at each of `grid` return rates
// from 0 to 1, with the same random numbers at every rate. Fills zeroed
// `shares` with a run of `grid` values for each node: its share of the
// signatures of its length.
void simulate_shares(Context& context, const SignatureTree& tree,
                     Span<const int> people, std::size_t grid,
                     std::uint64_t seed, std::uint64_t task,
                     Span<double> shares);

}  // namespace migrata::histories

#endif  // MIGRATA_HISTORIES_SIMULATE_H_
