#include "histories/column.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace migrata::histories {
namespace {

// An empty dictionary for the keys key(0), ..., key(count - 1) of `column`.
template <typename Key>
Dictionary dictionary_for(const Column& column, std::size_t count, Key key) {
  std::uint64_t low = std::numeric_limits<std::uint64_t>::max();
  std::uint64_t high = 0;
  // Doubles and pointers are never close enough together for an array.
  if (!column.narrow() || count == 0) return {0, low, 0};
  for (std::size_t i = 0; i < count; ++i) {
    low = std::min<std::uint64_t>(low, key(i));
    high = std::max<std::uint64_t>(high, key(i));
  }
  return {low, high, column.size / 2 + 1024};
}

// Appends the first rows while the keys rise, as sorted ids do: such keys need
// no dictionary. Returns the row at which they first fall.
template <typename Key>
std::size_t scan_rising(const Context& context, const Column column,
                        std::vector<int>& rows) {
  Key previous = column.at<Key>(0);
  rows.push_back(1);
  for (std::size_t row = 1; row < column.size; ++row) {
    const Key key = column.at<Key>(row);
    if (key == previous) continue;
    if (key < previous) return row;
    context.check();
    rows.push_back(static_cast<int>(row) + 1);
    previous = key;
  }
  return column.size;
}

template <typename Key>
std::vector<int> scan(const Context& context, const Column column) {
  std::vector<int> rows;
  const std::size_t start = scan_rising<Key>(context, column, rows);
  if (start == column.size) return rows;

  // Finding the range of the keys takes a pass that only many keys repay.
  constexpr std::size_t kMany = 4096;
  const auto known = [&] {
    Dictionary dictionary =
        dictionary_for(column, rows.size() < kMany ? 0 : column.size,
                       [&](std::size_t row) { return column.at<Key>(row); });
    for (const int row : rows) dictionary.insert(column.at<Key>(row - 1), 1);
    return dictionary;
  };
  Dictionary seen = known();
  // Years and places are few, so nearly every row ends at this cache.
  std::array<Key, 2048> recent{};
  recent.fill(column.at<Key>(0));
  for (std::size_t row = start; row < column.size; ++row) {
    const Key key = column.at<Key>(row);
    Key& cached = recent[(key * 0x9E3779B97F4A7C15ULL) >> 53U];
    if (cached == key) continue;
    cached = key;
    context.check();
    if (seen.find(key) != 0) continue;
    seen.insert(key, 1);
    rows.push_back(static_cast<int>(row) + 1);
    if (rows.size() == kMany) seen = known();
  }
  return rows;
}

}  // namespace

Dictionary::Dictionary(std::uint64_t low, std::uint64_t high,
                       std::size_t budget)
    : low_(low) {
  if (high - low < budget) {
    values_.resize(static_cast<std::size_t>(high - low) + 1);
  } else {
    keys_.resize(1024);
    values_.resize(keys_.size());
  }
}

void Dictionary::insert(std::uint64_t key, int value) {
  // A small table is kept sparse, so that a search seldom takes a second step.
  const std::size_t room = keys_.size() < 16384 ? 16 : 2;
  if (!keys_.empty() && room * ++used_ > keys_.size()) grow();
  const std::size_t at = slot(key);
  values_[at] = value;
  if (!keys_.empty()) keys_[at] = key;
}

void Dictionary::grow() {
  const std::size_t size = 2 * keys_.size();
  const auto keys = std::exchange(keys_, std::vector<std::uint64_t>(size));
  const auto values = std::exchange(values_, std::vector<int>(size));
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (values[i] == 0) continue;
    const std::size_t at = slot(keys[i]);
    keys_[at] = keys[i];
    values_[at] = values[i];
  }
}

template <typename Key>
void Dictionary::find_rows(const Column& column, std::size_t begin,
                           Span<int> values) const {
  if (keys_.empty()) {
    for (int& value : values) value = values_[column.at<Key>(begin++) - low_];
    return;
  }
  Key previous = column.at<Key>(begin);
  int found = find(previous);
  for (int& value : values) {
    const Key key = column.at<Key>(begin++);
    if (key != previous) found = find(key);
    previous = key;
    value = found;
  }
}

std::vector<int> first_rows(const Context& context, const Column& column) {
  if (column.size == 0) return {};
  return column.narrow() ? scan<std::uint32_t>(context, column)
                         : scan<std::uint64_t>(context, column);
}

Coder::Coder(const Column& column, Span<const int> rows, Span<const int> codes)
    : column_(column),
      dictionary_(dictionary_for(column, rows.size(), [&](std::size_t i) {
        return column.key(rows[i] - 1);
      })) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (codes[i] > 0) dictionary_.insert(column.key(rows[i] - 1), codes[i]);
  }
}

void Coder::read(std::size_t begin, Batch& codes) const {
  const Span<int> wanted(codes.data(), std::min(kBatch, column_.size - begin));
  if (column_.narrow()) {
    dictionary_.find_rows<std::uint32_t>(column_, begin, wanted);
  } else {
    dictionary_.find_rows<std::uint64_t>(column_, begin, wanted);
  }
}

}  // namespace migrata::histories
