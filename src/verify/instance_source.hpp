#pragma once

#include <memory>

#include "qpforge/problem.hpp"
#include "store/source.hpp"

namespace qpforge::detail::verify {

/// A view of an instance in memory, which must outlive it. Throws InputError if the sizes of its parts disagree.
std::unique_ptr<store::Source> source_of(const Instance& instance);
std::unique_ptr<store::Source> source_of(const Problem& problem, const Solution* solution,
                                         const std::string& name = "the instance");
/// A view of a problem with its names, and no answer.
std::unique_ptr<store::Source> source_of(const Problem& problem, const Names& names);
/// A view of an answer, with the datasets of a solution file.
std::unique_ptr<store::Source> source_of(const Solution& solution);

}  // namespace qpforge::detail::verify
