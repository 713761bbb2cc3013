// The repair of a covariance matrix that has negative eigenvalues.
#pragma once

#include <span>

namespace ringwalk {

/// Makes a symmetric (size, size) matrix positive semidefinite, and keeps its diagonal, which must
/// not be negative. The correlations change as little as they can, in the sum of their squares.
/// Returns the largest change of a correlation.
double make_semidefinite(std::span<double> matrix, int size);

}  // namespace ringwalk
