#pragma once

#include <memory>

#include "qpforge/problem.hpp"
#include "store/source.hpp"

namespace qpforge::detail::verify {

/// Makes a view of an instance in memory, which must outlive the view. Throws InputError if the sizes of its parts
/// disagree.
std::unique_ptr<store::Source> source_of(const Instance& instance);
/// Makes a view of a problem, and of its answer unless that is null. Messages call it `name`.
std::unique_ptr<store::Source> source_of(const Problem& problem, const Solution* solution,
                                         const std::string& name = "the instance");
/// Makes a view of a problem with its names, and no answer.
std::unique_ptr<store::Source> source_of(const Problem& problem, const Names& names);
/// Makes a view of an answer, with the datasets of a solution file.
std::unique_ptr<store::Source> source_of(const Solution& solution);

}  // namespace qpforge::detail::verify
