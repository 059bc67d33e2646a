#pragma once

#include <string>
#include <vector>

#include "qpforge/errors.hpp"
#include "verify/residual.hpp"
#include "verify/scan.hpp"

// Calls variables and rows in a report what the user's file calls them.
namespace qpforge::detail::verify {

/// The source's names for a report, which can do without them: none if they are damaged or do not fit the memory.
Names names_for_reports(const store::Source& source);
/// Empty if the place has no name.
std::string name_at(const Names& names, Place place);
/// Collective. The name of each place. Only the root reads the names.
std::vector<std::string> names_at(const Scan& scan, const std::vector<Place>& places);

/// "variable 7 'buy'" for the text "variable 7", which stays as it is if `name` is empty.
std::string with_name(const std::string& place, const std::string& name);
/// The check's detail, with the name of its place.
std::string detail_with_name(const Check& check);

/// A fault of one variable or row, found by code that does not know the names.
struct PlacedError : InputError {
  PlacedError(const std::string& message, Place at) : InputError(message), place(at) {}
  Place place;
};

/// The error's message, which ends with the name of its place if it is a PlacedError.
std::string message_with_name(const InputError& error, const Names& names);

}  // namespace qpforge::detail::verify
