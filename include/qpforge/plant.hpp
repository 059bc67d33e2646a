#pragma once

#include "qpforge/generate.hpp"
#include "qpforge/movement.hpp"

namespace qpforge {

namespace caller_allocated {
void generate(const Recipe& recipe, Instance& out, Movement& moved, ResizeMatrix resize);
}

/// A user's problem with p and the sides moved, so that its optimum is known.
struct Twin {
  Instance instance;  ///< The moved problem, with its planted answer.
  Movement moved;     ///< How far p and the sides were moved.
};

/// Makes a twin, as `qpforge plant` does: a problem with the Q, A and kinds of constraint of an Instance or a file, and
/// a known optimum. An example is `plant("model.qps", {.near = answer, .copies = 10})`. For a twin that is too large
/// for the memory, give generate_file() or Generator a Recipe with a `problem`. Throws InputError, as for a Q that is
/// not convex.
inline Twin plant(Input<Instance> problem, Recipe options = {}) {
  options.problem = std::move(problem);
  Twin twin;
  caller_allocated::generate(options, twin.instance, twin.moved, caller_allocated::resize_matrix);
  return twin;
}

}  // namespace qpforge
