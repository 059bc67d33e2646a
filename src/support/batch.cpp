#include "support/batch.hpp"

namespace qpforge::detail::support {

IdList ids_of(Range range) {
  IdList ids(range.size());
  for_each_lane(range.size(), [first = range.begin, out = ids.data()](Index k) { out[k] = first + k; });
  return ids;
}

IdList counted_from(Index first, Ids ids) {
  return map_ids(ids, [first](Index i) { return i - first; });
}

IdList ids_at(Ids places, Ids ids) {
  return map_ids(places, [ids](Index k) { return ids[k]; });
}

bool all_within(Ids ids, Range range) {
  Index outside = 0;
  run_vectorised([ids, range, result = &outside] {
    Index signs = 0;
    for (const Index i : ids) signs |= (i - range.begin) | (range.end - 1 - i);
    *result = signs;
  });
  return outside >= 0;
}

Subset::Subset(Ids all, Range range) : ids(all.size()), places(all.size()) {
  std::size_t kept = 0;
  for (Index k = 0; k < std::ssize(all); ++k) {
    const Index local = all[k] - range.begin;
    ids[kept] = local;
    places[kept] = k;
    kept += static_cast<std::size_t>(local) < static_cast<std::size_t>(range.size()) ? 1 : 0;
  }
  ids.resize(kept);
  places.resize(kept);
}

}  // namespace qpforge::detail::support
