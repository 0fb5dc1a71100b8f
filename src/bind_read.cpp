#include <algorithm>
#include <cstdlib>
#include <numeric>

#include "bind.h"
#include "read/cells.h"

namespace {

std::string_view letters_of(const Rcpp::RawVector& bytes) {
  return {reinterpret_cast<const char*>(RAW(bytes)),
          static_cast<std::size_t>(bytes.size())};
}

// The values of `row_of(0)` to `row_of(n - 1)`, by counting sort on `keys`.
template <typename RowOf>
void sort_rows(migrata::Span<const int> keys, RowOf row_of, int* sorted) {
  const int most = *std::max_element(keys.begin(), keys.end());
  std::vector<std::size_t> starts(static_cast<std::size_t>(most) + 1);
  for (const int key : keys) ++starts[key];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const int row = row_of(i);
    sorted[starts[keys[row] - 1]++] = row;
  }
}

}  // namespace

// Is every byte a character of ASCII other than the null?
// [[Rcpp::export(rng = false)]]
bool cpp_is_ascii(const Rcpp::RawVector& bytes) {
  const std::string_view letters = letters_of(bytes);
  unsigned char bits = 0;
  for (const char c : letters) bits |= static_cast<unsigned char>(c);
  return bits < 128 && letters.find('\0') == std::string_view::npos;
}

// `bytes` are UTF-8 without nulls. Gives the distinct cells as `text`, and
// `cells`, a matrix of positions in it; or the row where a quote is `unclosed`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_split_cells(const Rcpp::RawVector& bytes, char delimiter) {
  const std::string_view letters = letters_of(bytes);
  migrata::Cells cells;
  migrata::run_engine("Reading the file", [&](migrata::Context& context) {
    cells = migrata::split_cells(context, letters, delimiter);
  });
  if (cells.unclosed > 0) {
    return Rcpp::List::create(Rcpp::Named("unclosed") = cells.unclosed);
  }
  const std::size_t height = cells.row_ends.size();
  migrata::package_function("check_memory")(
      16.0 * static_cast<double>(height) * static_cast<double>(cells.width),
      "Reading the file", R_NilValue);
  Rcpp::IntegerMatrix matrix =
      Rcpp::no_init(static_cast<int>(height), static_cast<int>(cells.width));
  int* const out = INTEGER(matrix);
  std::size_t begin = 0;
  for (std::size_t i = 0; i < height; ++i) {
    const std::size_t size = cells.row_ends[i] - begin;
    for (std::size_t j = 0; j < cells.width; ++j) {
      out[j * height + i] = j < size ? cells.codes[begin + j] : 1;
    }
    begin += size;
  }
  const Rcpp::CharacterVector text(static_cast<R_xlen_t>(cells.ends.size()));
  for (std::size_t k = 0; k < cells.ends.size(); ++k) {
    const std::string_view cell = cells.text(k);
    SET_STRING_ELT(
        text, static_cast<R_xlen_t>(k),
        Rf_mkCharLenCE(cell.data(), static_cast<int>(cell.size()), CE_UTF8));
  }
  return Rcpp::List::create(Rcpp::Named("cells") = matrix,
                            Rcpp::Named("text") = text);
}

// How many cells of each row are not the empty one, whose code is 1.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_count_filled(const Rcpp::IntegerMatrix& cells) {
  Rcpp::IntegerVector filled(cells.nrow());
  const migrata::Span<int> counts = migrata::writable(filled);
  const int* cell = INTEGER(cells);
  for (int j = 0; j < cells.ncol(); ++j) {
    for (int& count : counts) count += static_cast<int>(*cell++ != 1);
  }
  return filled;
}

// The double nearest to each decimal number, which R's as.numeric() misses
// where there is no long double; NA for text that is not wholly a number.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_parse_doubles(const Rcpp::CharacterVector& text) {
  Rcpp::NumericVector values = Rcpp::no_init(text.size());
  for (R_xlen_t i = 0; i < text.size(); ++i) {
    const char* const begin = CHAR(STRING_ELT(text, i));
    char* end = nullptr;
    const double value = std::strtod(begin, &end);
    values[i] = end != begin && *end == '\0' ? value : NA_REAL;
  }
  return values;
}

// The rows in order of origin and then destination, or NULL if a pair repeats.
// [[Rcpp::export(rng = false)]]
SEXP cpp_order_pairs(const Rcpp::IntegerVector& origin,
                     const Rcpp::IntegerVector& destination, int zones) {
  const auto from =
      migrata::require_within(migrata::view(origin), 1, zones, "origin");
  const auto to = migrata::require_within(migrata::view(destination), 1, zones,
                                          "destination");
  migrata::require_intact(from.size() == to.size() && from.size() > 0, "pairs");
  std::vector<int> by_destination(to.size());
  Rcpp::IntegerVector order = Rcpp::no_init(origin.size());
  const migrata::Span<int> rows = migrata::writable(order);
  sort_rows(
      to, [](std::size_t i) { return static_cast<int>(i); },
      by_destination.data());
  sort_rows(
      from, [&](std::size_t i) { return by_destination[i]; }, rows.data());
  const auto same = [&](int a, int b) {
    return to[a] == to[b] && from[a] == from[b];
  };
  if (std::adjacent_find(rows.begin(), rows.end(), same) != rows.end()) {
    return R_NilValue;
  }
  for (int& row : rows) ++row;
  return order;
}
