#ifndef MIGRATA_DOWNSCALE_ANDERSON_H_
#define MIGRATA_DOWNSCALE_ANDERSON_H_

#include <deque>
#include <vector>

namespace migrata::downscale {

// Anderson acceleration of the iteration x <- x + step(x).
class Anderson {
 public:
  // `weight` scales each element of a step in the least-squares problem.
  explicit Anderson(std::vector<double> weight);

  // Moves `x` to the next point, given the plain step from it.
  void advance(std::vector<double>& x, const std::vector<double>& step);
  void restart();

 private:
  std::vector<double> weight_;
  // Of recent iterations: x + step, and the weighted step.
  std::deque<std::vector<double>> images_, residuals_;
};

}  // namespace migrata::downscale

#endif  // MIGRATA_DOWNSCALE_ANDERSON_H_
