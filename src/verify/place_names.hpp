#pragma once

#include <string>
#include <vector>

#include "qpforge/errors.hpp"
#include "verify/residual.hpp"
#include "verify/scan.hpp"

// Adds to a report the names that the user's file has for variables and rows.
namespace qpforge::detail::verify {

/// Reads the source's names. A report can do without them, so they are empty if they are damaged or do not fit the
/// memory.
Names names_for_reports(const store::Source& source);
/// The name of a variable or row, or "" if it has none.
std::string name_at(const Names& names, Place place);
/// Collective. Returns the name of each place. Only the root reads the names.
std::vector<std::string> fetch_names(const Scan& scan, const std::vector<Place>& places);

/// Appends a name to a place: "variable 7" becomes "variable 7 'buy'". An empty name adds nothing.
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
