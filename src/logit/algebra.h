#ifndef MIGRATA_LOGIT_ALGEBRA_H_
#define MIGRATA_LOGIT_ALGEBRA_H_

// The little dense algebra that the logit model needs, with Eigen kept behind
// it.

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace migrata::logit {

using Vector = std::vector<double>;
using Indices = std::vector<std::size_t>;

// A square matrix, stored by column.
struct Matrix {
  explicit Matrix(std::size_t n = 0) : size(n), values(n * n) {}
  Matrix(std::size_t n, Vector entries) : size(n), values(std::move(entries)) {}
  static Matrix identity(std::size_t n);

  double& operator()(std::size_t i, std::size_t j) {
    return values[i + j * size];
  }
  double operator()(std::size_t i, std::size_t j) const {
    return values[i + j * size];
  }
  Vector operator*(const Vector& x) const;
  Matrix operator*(const Matrix& other) const;
  void add(const Matrix& other, double weight = 1.0);
  // The rows and columns `kept`.
  Matrix part(const Indices& kept) const;
  // Copies the lower triangle over the upper.
  void mirror();

  std::size_t size;
  Vector values;
};

// The lower factor, if the matrix is finite and positive definite.
std::optional<Matrix> cholesky(const Matrix& matrix);

// These take the factor of A. They give A^-1 b, A^-1 and log det A.
Vector solve(const Matrix& factor, Vector b);
Matrix inverse(const Matrix& factor);
double log_determinant(const Matrix& factor);

// 0, ..., n - 1
Indices sequence(std::size_t n);

double dot(const Vector& x, const Vector& y);
// x + a * y
Vector add_scaled(Vector x, double a, const Vector& y);

}  // namespace migrata::logit

#endif  // MIGRATA_LOGIT_ALGEBRA_H_
