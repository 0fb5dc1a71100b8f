#include "read/cells.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>

namespace migrata {
namespace {

// A hash table with linear probing that numbers the distinct cells.
class Dictionary {
 public:
  explicit Dictionary(Cells& cells) : cells_(cells), slots_(1024) { code(""); }

  int code(std::string_view cell) {
    const std::uint64_t key = key_of(cell);
    std::size_t at = home(key);
    for (; slots_[at].code != 0; at = next(at)) {
      const Slot& slot = slots_[at];
      if (slot.key == key &&
          (cell.size() <= kPacked || cells_.text(slot.code - 1) == cell)) {
        return slot.code;
      }
    }
    cells_.letters.append(cell);
    cells_.ends.push_back(cells_.letters.size());
    const int added = static_cast<int>(cells_.ends.size());
    slots_[at] = {key, added};
    if (4 * cells_.ends.size() > slots_.size()) grow();
    return added;
  }

 private:
  struct Slot {
    std::uint64_t key = 0;
    int code = 0;
  };
  static constexpr std::size_t kPacked = 7;

  // A short cell is its own key; a longer one's is a hash with the top bit set.
  static std::uint64_t key_of(std::string_view cell) {
    if (cell.size() > kPacked) {
      return std::hash<std::string_view>()(cell) | (std::uint64_t{1} << 63U);
    }
    std::uint64_t key = cell.size();
    for (const char c : cell) key = (key << 8U) | static_cast<std::uint8_t>(c);
    return key;
  }
  // Fibonacci hashing.
  std::size_t home(std::uint64_t key) const {
    return ((key * 0x9e3779b97f4a7c15U) >> 32U) & (slots_.size() - 1);
  }
  std::size_t next(std::size_t at) const {
    return (at + 1) & (slots_.size() - 1);
  }
  void grow() {
    std::vector<Slot> old(2 * slots_.size());
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.code == 0) continue;
      std::size_t at = home(slot.key);
      while (slots_[at].code != 0) at = next(at);
      slots_[at] = slot;
    }
  }

  Cells& cells_;
  std::vector<Slot> slots_;
};

bool is_line_end(char c) { return c == '\n' || c == '\r'; }

class Scanner {
 public:
  Scanner(std::string_view text, char delimiter)
      : text_(text), delimiter_(delimiter) {
    for (const char c : {delimiter, '\n', '\r'}) {
      stops_[static_cast<std::uint8_t>(c)] = true;
    }
  }

  bool done() const { return at_ >= text_.size(); }
  bool unclosed() const { return unclosed_; }

  // The next cell, which is valid until the next call.
  std::string_view cell() {
    at_ = past_spaces(at_);
    if (!done() && text_[at_] == '"') {
      if (read_quoted()) return quoted_;
      const std::string_view line =
          text_.substr(at_, text_.find_first_of("\r\n", at_) - at_);
      unclosed_ = unclosed_ || std::count(line.begin(), line.end(), '"') % 2 == 1;
    }
    const std::size_t begin = at_;
    std::size_t end = begin;
    while (!ends_cell(end)) ++end;
    at_ = end;
    while (end > begin && text_[end - 1] == ' ') --end;
    return {text_.data() + begin, end - begin};
  }

  // Steps over what closed the cell, and says whether the row goes on.
  bool step() {
    if (done()) return false;
    const char c = text_[at_++];
    if (c == '\r' && !done() && text_[at_] == '\n') ++at_;
    return !is_line_end(c);
  }

 private:
  bool ends_cell(std::size_t at) const {
    return at >= text_.size() || stops_[static_cast<std::uint8_t>(text_[at])];
  }
  std::size_t past_spaces(std::size_t at) const {
    while (at < text_.size() && text_[at] == ' ') ++at;
    return at;
  }

  // A cell with a stray quote must end on that line, or it is no quoted cell.
  bool read_quoted() {
    quoted_.clear();
    bool stray = false;
    for (std::size_t at = at_ + 1; at < text_.size(); ++at) {
      char c = text_[at];
      const char following = at + 1 < text_.size() ? text_[at + 1] : '\n';
      if (c == '"' && following == '"') {
        ++at;
      } else if (c == '"') {
        const std::size_t end = delimiter_ == ' ' ? at + 1 : past_spaces(at + 1);
        if (ends_cell(end)) {
          at_ = end;
          return true;
        }
        stray = true;
      } else if (is_line_end(c)) {
        if (stray) return false;
        if (c == '\r' && following == '\n') ++at;
        c = '\n';
      } else if (stray && c == delimiter_ && c != ' ') {
        return false;
      }
      quoted_.push_back(c);
    }
    return false;
  }

  std::string_view text_;
  char delimiter_;
  std::array<bool, 256> stops_{};
  std::size_t at_ = 0;
  std::string quoted_;
  bool unclosed_ = false;
};

}  // namespace

Cells split_cells(Context& context, std::string_view text, char delimiter) {
  Cells cells;
  Dictionary dictionary(cells);
  Scanner scanner(text, delimiter);
  cells.codes.reserve(text.size() / 4);
  while (!scanner.done()) {
    if (cells.row_ends.size() % 65536 == 0) context.check();
    const std::size_t begin = cells.codes.size();
    for (bool more = true; more; more = scanner.step()) {
      cells.codes.push_back(dictionary.code(scanner.cell()));
    }
    while (cells.codes.size() > begin && cells.codes.back() == 1) {
      cells.codes.pop_back();
    }
    cells.width = std::max(cells.width, cells.codes.size() - begin);
    cells.row_ends.push_back(cells.codes.size());
    if (scanner.unclosed()) {
      cells.unclosed = cells.row_ends.size();
      break;
    }
  }
  return cells;
}

}  // namespace migrata
