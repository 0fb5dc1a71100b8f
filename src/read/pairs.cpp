#include "read/pairs.h"

#include <cstdint>
#include <numeric>
#include <vector>

namespace migrata {

bool sort_pairs(const PairColumns<const int, const double>& pairs,
                std::size_t zones, const PairColumns<int, double>& sorted) {
  // A counting sort by origin, after which `ends[k]` closes the rows of k + 1.
  std::vector<std::size_t> ends(zones + 1);
  for (const int origin : pairs.origin) ++ends[origin];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  for (std::size_t i = 0; i < pairs.flow.size(); ++i) {
    const std::size_t at = ends[pairs.origin[i] - 1]++;
    sorted.destination[at] = pairs.destination[i];
    sorted.flow[at] = pairs.flow[i];
    sorted.row[at] = pairs.row[i];
  }
  // Each origin's rows go to their destinations' slots, and a bit set lists the
  // slots that are taken in order.
  std::vector<double> flow(zones + 1);
  std::vector<int> row(zones + 1);
  std::vector<std::uint64_t> taken(zones / 64 + 1);
  std::size_t at = 0;
  for (std::size_t origin = 0; origin < zones; ++origin) {
    for (std::size_t i = at; i < ends[origin]; ++i) {
      const auto slot = static_cast<std::size_t>(sorted.destination[i]);
      const std::uint64_t bit = std::uint64_t{1} << (slot % 64);
      if ((taken[slot / 64] & bit) != 0) return false;
      taken[slot / 64] |= bit;
      flow[slot] = sorted.flow[i];
      row[slot] = sorted.row[i];
    }
    for (std::size_t word = 0; at < ends[origin]; ++word) {
      for (std::uint64_t& bits = taken[word]; bits != 0; bits &= bits - 1) {
        const std::size_t slot = 64 * word + __builtin_ctzll(bits);
        sorted.origin[at] = static_cast<int>(origin + 1);
        sorted.destination[at] = static_cast<int>(slot);
        sorted.flow[at] = flow[slot];
        sorted.row[at++] = row[slot];
      }
    }
  }
  return true;
}

}  // namespace migrata
