#include "logit/design.h"

#include <algorithm>

#include "logit/vectors.h"
#include "support/simd.h"

namespace migrata::logit {
namespace {

Vector combine(const std::vector<ZoneTerm>& terms, Span<const double> point,
               std::size_t zones) {
  Vector total = padded(zones);
  for (const ZoneTerm& term : terms) {
    simd::axpy(slope_of(point, term.coefficient), term.values, total);
  }
  return total;
}

}  // namespace

Predictor::Predictor(const Design& design, Span<const double> point)
    : coefficients(point.begin(), point.end()),
      origin(combine(design.origin, point, design.zones())),
      destination(combine(design.destination, point, design.zones())) {}

Row::Row(const Design& design)
    : design_(design),
      buffers_(design.pairs.size() + (design.contiguity ? 1 : 0),
               Aligned(design.zones() + kPadding)) {
  for (const PairTerm& term : design.pairs) {
    coefficients_.push_back(term.coefficient);
  }
  if (design.contiguity)
    coefficients_.push_back(design.contiguity->coefficient);
}

void Row::load(std::size_t zone, std::size_t begin, Direction direction) {
  zone_ = zone;
  begin_ = begin;
  outward_ = direction == Direction::kOutward;
  constant_.clear();
  varying_.clear();
  for (std::size_t k = 0; k < buffers_.size(); ++k) {
    if (k < design_.pairs.size()) {
      load_pairs(design_.pairs[k], buffers_[k]);
    } else if (design_.contiguity) {
      load_contiguity(*design_.contiguity, buffers_[k]);
    }
    if (coefficients_[k] == kOffset) continue;
    varying_.push_back({coefficients_[k], buffers_[k].data()});
  }
  pair_terms_ = varying_.size();
  for (const ZoneTerm& term : outward_ ? design_.origin : design_.destination) {
    if (term.coefficient == kOffset) continue;
    constant_.push_back({term.coefficient, term.values[zone]});
  }
  for (const ZoneTerm& term : outward_ ? design_.destination : design_.origin) {
    if (term.coefficient == kOffset) continue;
    varying_.push_back({term.coefficient, term.values.data() + begin});
  }
}

void Row::load_pairs(const PairTerm& term, Aligned& out) const {
  const double a = 1.0 / term.scale;
  const double b = -term.centre / term.scale;
  const Span<const double> earlier = outward_ ? term.inward : term.outward;
  const Span<const double> later = outward_ ? term.outward : term.inward;
  for (std::size_t j = begin_; j < zone_; ++j) {
    out[j - begin_] = a * earlier[design_.position(j, zone_)] + b;
  }
  const std::size_t first = std::max(begin_, zone_ + 1);
  affine(later.data() + design_.position(zone_, first), a, b,
         out.data() + (first - begin_), design_.zones() - first);
}

void Row::load_contiguity(const Contiguity& term, Aligned& out) const {
  affine(out.data(), 0.0, -term.centre, out.data(), size());
  for (int k = term.starts[zone_]; k < term.starts[zone_ + 1]; ++k) {
    const auto j = static_cast<std::size_t>(term.neighbours[k]);
    if (j >= begin_) out[j - begin_] += 1.0;
  }
}

void Row::probabilities(const Predictor& predictor, double* out) const {
  const Vector& own = outward_ ? predictor.origin : predictor.destination;
  const Vector& other = outward_ ? predictor.destination : predictor.origin;
  affine(other.data() + begin_, 1.0, own[zone_], out, size());
  for (std::size_t k = 0; k < buffers_.size(); ++k) {
    simd::axpy(slope_of(predictor.coefficients, coefficients_[k]),
               {buffers_[k].data(), size()}, {out, size()});
  }
  logistic(out, size());
  if (zone_ >= begin_) out[zone_ - begin_] = 0.0;
}

}  // namespace migrata::logit
