#include "histories/simulate.h"

#include <algorithm>
#include <limits>
#include <mutex>
#include <numeric>
#include <vector>

#include "histories/trajectories.h"
#include "support/parallel.h"
#include "support/random.h"

namespace migrata::histories {
namespace {

// People who share one random stream.
constexpr std::size_t kBlock = 8192;

class WeightedChoice {
 public:
  explicit WeightedChoice(Span<const double> weights)
      : weights_(weights), running_(weights.size()) {
    std::partial_sum(weights.begin(), weights.end(), running_.begin());
  }

  std::size_t draw(Random& random) const {
    const double target = random.uniform() * running_.back();
    return std::upper_bound(running_.begin(), running_.end() - 1, target) -
           running_.begin();
  }

  // One that is not among `taken`, which must leave at least one.
  std::size_t draw_other(Random& random,
                         const std::vector<std::size_t>& taken) const {
    for (int attempt = 0; attempt < 20; ++attempt) {
      const std::size_t choice = draw(random);
      if (std::find(taken.begin(), taken.end(), choice) == taken.end()) {
        return choice;
      }
    }
    std::vector<double> left(weights_.begin(), weights_.end());
    for (const std::size_t choice : taken) left[choice] = 0;
    return WeightedChoice(left).draw(random);
  }

 private:
  Span<const double> weights_;
  std::vector<double> running_;
};

// One of a person's `places`, other than the `current` one.
std::size_t draw_earlier(Random& random, std::size_t places,
                         std::size_t current) {
  const std::size_t other = random.index(places - 1);
  return other < current ? other : other + 1;
}

// Draws a person's stays, as ranks of places from 0, and returns their kind.
std::size_t draw_person(Random& random, const Population& population,
                        const WeightedChoice& kinds, std::size_t most_places,
                        std::vector<std::size_t>& stays) {
  const std::size_t kind = kinds.draw(random);
  const double steps = population.last_wave[kind] - population.first_wave[kind];
  double wanted = population.moves[kind];
  if (population.mean[kind] > 0)
    wanted += random.poisson(population.mean[kind]);
  const auto moves = static_cast<std::size_t>(std::min(wanted, steps));
  const Span<const double> rates = population.return_rates;

  stays.assign(1, 0);
  std::size_t places = 1;
  for (std::size_t move = 1; move <= moves; ++move) {
    const bool returns =
        move > 1 &&
        (places == most_places ||
         random.uniform() < rates[std::min(move - 2, rates.size() - 1)]);
    stays.push_back(returns ? draw_earlier(random, places, stays.back())
                            : places++);
  }
  return kind;
}

// Redraws all but the number of `stays`, and adds to `lived`, which holds the
// first place. A choice of destination can be a return too.
void draw_route(Random& random, double memory_rate,
                const std::vector<WeightedChoice>& choices,
                std::vector<std::size_t>& stays,
                std::vector<std::size_t>& lived) {
  for (std::size_t move = 1; move < stays.size(); ++move) {
    const std::size_t from = stays[move - 1];
    if (move > 1 && random.uniform() < memory_rate) {
      stays[move] = draw_earlier(random, lived.size(), from);
      continue;
    }
    const std::size_t place = choices[lived[from]].draw(random);
    stays[move] = std::find(lived.begin(), lived.end(), place) - lived.begin();
    if (stays[move] == lived.size()) lived.push_back(place);
  }
}

// A move is a return at every grid point from `threshold` on.
struct Move {
  std::size_t threshold;
  double choice;
};

// Adds one person to the changes in each node's count along the grid.
void add_person(const SignatureTree& tree, const std::vector<Move>& moves,
                std::size_t grid, Span<double> changes) {
  for (std::size_t from = 0; from < grid;) {
    std::size_t node = 1;
    std::size_t until = grid;
    for (const Move& move : moves) {
      const int earlier = tree.places[node] - 1;
      const bool returns = from >= move.threshold;
      if (!returns) until = std::min(until, move.threshold);
      node = tree.first_child[node] +
             (returns ? static_cast<int>(move.choice * earlier) : earlier);
    }
    ++changes[node * grid + from];
    if (until < grid) --changes[node * grid + until];
    from = until;
  }
}

}  // namespace

std::map<std::string, double> simulate_signatures(Context& context,
                                                  const Population& population,
                                                  std::uint64_t seed,
                                                  std::uint64_t task) {
  const WeightedChoice kinds(population.share);
  std::map<std::string, double> counts;
  std::mutex mutex;
  context.expect(population.people);
  parallel_blocks(context, population.people, kBlock,
                  [&](std::size_t begin, std::size_t end) {
                    Random random(seed, task, begin);
                    std::map<std::string, double> own;
                    std::vector<std::size_t> stays;
                    std::string signature;
                    for (std::size_t person = begin; person < end; ++person) {
                      context.check();
                      draw_person(random, population, kinds,
                                  std::numeric_limits<std::size_t>::max(),
                                  stays);
                      signature.clear();
                      for (const std::size_t rank : stays)
                        append_letter(rank, signature);
                      ++own[signature];
                    }
                    context.advance(end - begin);
                    // Whole numbers add up exactly in any order.
                    const std::lock_guard<std::mutex> lock(mutex);
                    for (const auto& [name, count] : own) counts[name] += count;
                  });
  return counts;
}

void simulate_panel(Context& context, const Population& population,
                    const Destinations& destinations, std::size_t waves,
                    std::uint64_t seed, std::uint64_t task, Span<int> cells) {
  const WeightedChoice kinds(population.share);
  const Span<const double> sizes = destinations.sizes;
  const WeightedChoice places(sizes);
  std::vector<WeightedChoice> choices;
  for (std::size_t at = 0; at < destinations.choices.size();
       at += sizes.size()) {
    choices.emplace_back(
        Span<const double>(&destinations.choices[at], sizes.size()));
  }
  context.expect(population.people);
  parallel_blocks(context, population.people, kBlock,
                  [&](std::size_t begin, std::size_t end) {
                    Random random(seed, task, begin);
                    std::vector<std::size_t> stays;
                    std::vector<std::size_t> lived;
                    for (std::size_t person = begin; person < end; ++person) {
                      context.check();
                      const std::size_t kind = draw_person(
                          random, population, kinds, sizes.size(), stays);
                      const std::size_t last = population.last_wave[kind] - 1;
                      std::size_t stay = 0;
                      lived.clear();
                      if (!choices.empty()) {
                        lived.push_back(places.draw(random));
                        draw_route(random, population.return_rates[0], choices,
                                   stays, lived);
                      }
                      for (std::size_t wave = population.first_wave[kind] - 1;
                           wave <= last; ++wave) {
                        if (stays[stay] == lived.size()) {
                          lived.push_back(places.draw_other(random, lived));
                        }
                        cells[person * waves + wave] =
                            static_cast<int>(lived[stays[stay]]) + 1;
                        // Every set of steps is as likely as any other to hold
                        // the moves.
                        const std::size_t left = stays.size() - 1 - stay;
                        if (left > 0 && random.index(last - wave) < left)
                          ++stay;
                      }
                    }
                    context.advance(end - begin);
                  });
}

void simulate_shares(Context& context, const SignatureTree& tree,
                     Span<const int> people, std::size_t grid,
                     std::uint64_t seed, std::uint64_t task,
                     Span<double> shares) {
  // Signatures of different lengths end at different nodes.
  parallel_for(context, people.size(), [&](std::size_t length) {
    Random random(seed, task, length);
    std::vector<Move> moves(length + 1);
    const int count = people[length];
    for (int person = 0; person < count; ++person) {
      context.check();
      for (std::size_t i = 0; i < moves.size(); ++i) {
        // Stratifying the first draw removes most of the simulation's noise.
        const double draw =
            i == 0 ? (person + random.uniform()) / count : random.uniform();
        const auto below = static_cast<std::size_t>(draw * (grid - 1));
        moves[i] = {std::min(below + 1, grid - 1), random.uniform()};
      }
      add_person(tree, moves, grid, shares);
    }
    std::size_t first = 1;
    for (std::size_t i = 0; i <= length; ++i) first = tree.first_child[first];
    for (std::size_t node = first;
         node < static_cast<std::size_t>(tree.first_child[first]); ++node) {
      double running = 0;
      for (double& share : Span<double>(&shares[node * grid], grid)) {
        running += share;
        share = count > 0 ? running / count : 0.0;
      }
    }
  });
}

}  // namespace migrata::histories
