#pragma once

#include "model/model.hpp"

namespace qpforge::detail::model {

/// The size of an instance, predicted in well under a second at any n. Doubles, since a careless recipe overflows.
struct Forecast {
  Index n = 0;
  Index m = 0;
  double nnz_q = 0;
  double nnz_a = 0;
  double vector_entries = 0;  ///< Over all float64 vectors: p, b, bounds, eigenvalues and the answer.
  double memory_bytes = 0;    ///< What a Model and one Block take on each rank.
  double work = 0;            ///< In units of the time that an entry of the default Q takes.
};

/// Call it before building a Model, which may take the memory that this predicts. Throws InputError for a bad recipe.
Forecast forecast(const Recipe& recipe);

}  // namespace qpforge::detail::model
