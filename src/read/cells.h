#ifndef MIGRATA_READ_CELLS_H_
#define MIGRATA_READ_CELLS_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "support/context.h"

namespace migrata {

// Delimited text, with each distinct cell stored once.
struct Cells {
  // The distinct cells, end to end. The first is the empty one.
  std::string letters;
  std::vector<std::size_t> ends;
  // The rows end to end, as positions among the distinct cells counted from 1,
  // without the empty cells that close a row.
  std::vector<int> codes;
  std::vector<std::size_t> row_ends;
  std::size_t width = 1;
  // The row, counted from 1, at which reading stopped because a quote is never
  // closed; or 0.
  std::size_t unclosed = 0;

  std::string_view text(std::size_t index) const {
    const std::size_t begin = index == 0 ? 0 : ends[index - 1];
    return std::string_view(letters).substr(begin, ends[index] - begin);
  }
};

// Splits as RFC 4180 does, but takes any line ending, spaces around a quoted
// cell and stray quotes inside one. If `delimiter` is a space, a run of spaces
// counts as one.
Cells split_cells(Context& context, std::string_view text, char delimiter);

}  // namespace migrata

#endif  // MIGRATA_READ_CELLS_H_
