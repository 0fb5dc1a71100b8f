#ifndef MIGRATA_READ_CELLS_H_
#define MIGRATA_READ_CELLS_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "support/context.h"
#include "support/span.h"

namespace migrata {

// Delimited text, with each distinct cell stored once.
struct Cells {
  // The distinct cells, end to end. The first is the empty one.
  std::string letters;
  std::vector<std::size_t> ends;
  // The most cells in a row, without the empty ones that close it.
  std::size_t width = 1;
  // The row, counted from 1, at which reading stopped because a quote is never
  // closed; or 0.
  std::size_t unclosed = 0;

  std::string_view text(std::size_t index) const {
    const std::size_t begin = index == 0 ? 0 : ends[index - 1];
    return std::string_view(letters).substr(begin, ends[index] - begin);
  }
};

// The number of lines, which no number of rows exceeds.
std::size_t count_lines(std::string_view text);

// Splits as RFC 4180 does, but takes any line ending, spaces around a quoted
// cell and stray quotes inside one. If `delimiter` is a space, a run of spaces
// counts as one.
//
// `codes` is a matrix by columns with `height` rows, at least count_lines(). It
// receives each cell's position among the distinct ones, counted from 1, for as
// many columns as it has.
Cells split_cells(Context& context, std::string_view text, char delimiter,
                  Span<int> codes, std::size_t height);

}  // namespace migrata

#endif  // MIGRATA_READ_CELLS_H_
