#include "verify/place_names.hpp"

#include <fmt/format.h>

#include "text/lines.hpp"

namespace qpforge::detail::verify {

Names names_for_reports(const store::Source& source) {
  try {
    return source.names();
  } catch (const Error&) {
    return {};
  }
}

std::string name_at(const Names& names, Place place) {
  const bool is_row = place.code >= Place::first_row;
  const std::vector<std::string>& list = is_row ? names.rows : names.variables;
  const Index k = place.code - (is_row ? Place::first_row : 0);
  return k >= 0 && k < std::ssize(list) ? list[k] : "";
}

std::vector<std::string> fetch_names(const Scan& scan, const std::vector<Place>& places) {
  std::vector<std::string> found(places.size());
  if (std::ranges::all_of(places, [](Place place) { return place.code < 0; })) return found;
  std::string joined;
  scan.ranks().run_together([&] {
    if (!scan.ranks().is_root()) return;
    const Names names = names_for_reports(scan.source());
    for (const Place place : places) joined.append(name_at(names, place).c_str()) += '\0';
  });
  scan.ranks().broadcast(joined);
  for (std::size_t k = 0, start = 0; k < found.size(); start += found[k++].size() + 1) found[k] = &joined[start];
  return found;
}

std::string with_name(const std::string& place, const std::string& name) {
  return name.empty() ? place : place + " " + text::quoted_name(name);
}

std::string detail_with_name(const Check& check) {
  std::string detail = check.detail;
  const std::size_t start = detail.find(check.where);
  if (start == std::string::npos) return detail;
  return detail.replace(start, check.where.size(), with_name(check.where, check.where_name));
}

std::string message_with_name(const InputError& error, const Names& names) {
  const auto* placed = dynamic_cast<const PlacedError*>(&error);
  const std::string name = placed != nullptr ? name_at(names, placed->place) : "";
  if (name.empty()) return error.what();
  return fmt::format("{} ({} is {})", error.what(), placed->place.text(), text::quoted_name(name));
}

}  // namespace qpforge::detail::verify
