#ifndef MIGRATA_HISTORIES_GRID_H_
#define MIGRATA_HISTORIES_GRID_H_

// From records to a grid of places, a run of `waves` cells for each person.
// Places are coded from 1, and 0 is unknown.

#include <cstddef>
#include <functional>
#include <vector>

#include "histories/column.h"
#include "support/context.h"
#include "support/span.h"

namespace migrata::histories {

struct Records {
  Coder person;
  Coder time;  // Later times have higher codes.
  Coder place;
  Span<const int> wave_of_time;  // From 1; 0 lies outside the waves.
  Span<const double> amount;     // Time spent, or empty for one unit each.
};

struct Grid {
  std::size_t waves = 0;
  std::vector<int> cells;
  std::vector<int> repeated_rows;  // From 1.
  double ties = 0;                 // Cells left unknown by a tie.
};

// Where a person has several records in a wave, either lists them in
// `repeated_rows` or, if `most_frequent`, takes the place with the greatest
// amount, and of equals the one recorded last.
Grid fill_grid(Context& context, const Records& records, std::size_t people,
               std::size_t waves, bool most_frequent);

enum class Verdict : int { kKept = 0, kNeverSeen, kSeenOnce, kLongGap };

struct Filter {
  std::size_t max_gap = 1;
  bool own_window = false;  // Ignore waves before and after a person's records.
};

struct Imputed {
  std::size_t cells = 0;
  std::size_t endings = 0;  // People whose last wave was filled in.
};

// Writes a Verdict for each person whose entry in `verdicts` is still 0. Fills
// the gaps of those kept, and blanks the others.
Imputed filter_and_impute(const Context& context, const Filter& filter,
                          Grid& grid, Span<int> verdicts);

// Writes each person's value at the latest time that has one (not NaN), the
// greatest if there are several. Returns whether anyone's value changes.
bool latest_values(const Context& context, const Coder& person,
                   const Coder& time,
                   const std::function<double(std::size_t row)>& value,
                   Span<double> latest);

}  // namespace migrata::histories

#endif  // MIGRATA_HISTORIES_GRID_H_
