#include "families/structured/regression_data.hpp"

#include <algorithm>
#include <utility>

namespace qpforge::detail::families {

RegressionData::RegressionData(const Request& request)
    : group_(std::clamp<Index>(request.n() / 4, 1, request.count("group-size"))),
      values_(request, 0),
      noise_(request.stream(3)) {
  const Index longest = request.count("longest-column");
  for (Index step = Index{1} << 40; step > 0; step /= 2) {
    const Index residuals = request.is_linear() ? 0 : samples_ + step;
    if (residuals + 2 * level_starts(samples_ + step, longest).back() < request.n()) samples_ += step;
  }
  starts_ = level_starts(++samples_, longest);
  for (Index level = 0; level < levels(); ++level) orders_.emplace_back(samples_, request.stream(5 + level));
}

std::vector<Index> RegressionData::level_starts(Index samples, Index longest) const {
  std::vector<Index> starts{0};
  for (Index count = 2; count <= std::clamp<Index>(samples, 2, longest); count *= 2)
    starts.push_back(starts.back() + group_ * support::quotient_up(samples, count));
  return starts;
}

support::Numbers RegressionData::entries(const support::Numbers& shared, support::Ids samples, Index level,
                                         Index member) const {
  return values_.entries(shared, samples, levels() * group_, level * group_ + member);
}

void RegressionData::fill_rows(support::Ids samples, SparseRows& out) const {
  constexpr std::size_t cached_samples = 128;  // So many rows stay in the L1 cache while each level adds its entries.
  std::vector<support::IdList> images;
  std::vector<support::Numbers> values;
  for (Index level = 0; level < levels(); ++level) {
    images.push_back(orders_[level].forward(samples));
    const support::Numbers shared = values_.shared(samples, levels(), level);
    for (Index member = 0; member < group_; ++member) values.push_back(entries(shared, samples, level, member));
  }
  for (std::size_t begin = 0; begin < samples.size(); begin += cached_samples) {
    const std::size_t end = std::min(begin + cached_samples, samples.size());
    for (Index place = 0, group = group_; place < row_length(); ++place) {
      const Index level = place / group_;
      const Index first = starts_[level] + place % group_;
      for (std::size_t k = begin; k < end; ++k) {
        const Index entry = out.starts[k] + place;
        out.columns[entry] = first + (images[level][k] >> (level + 1)) * group;
        out.values[entry] = values[place][k];
      }
    }
  }
}

support::Numbers RegressionData::residuals(support::Ids samples) const {
  support::Numbers noise(samples.size());
  const random::Words ones = noise_.bits(samples, 2);
  const random::Words others = noise_.bits(samples, 2, 1);
  support::for_each_lane(noise.size(), [one = ones.data(), other = others.data(), out = noise.data()](std::size_t k) {
    out[k] = on_grid(4 * (random::as_uniform(one[k]) - random::as_uniform(other[k])), 0x1p-6) + 0.0;
  });
  return noise;
}

// Writes Xⱼᵀr for every feature j in these groups of one level, ordered by group and then by member.
void RegressionData::group_gradients(Index level, support::Ids groups, double* out) const {
  const Index length = 2 << level;
  support::IdList samples(groups.size() * length);
  support::for_each_lane(std::ssize(samples), [=, last = samples_ - 1, image = samples.data()](Index e) {
    image[e] = std::min(groups[e >> (level + 1)] * length + (e & (length - 1)), last);
  });
  orders_[level].inverse(samples, samples.data());
  const support::Numbers noise = residuals(samples);
  const support::Numbers shared = values_.shared(samples, levels(), level);
  for (Index member = 0; member < group_; ++member) {
    const support::Numbers values = entries(shared, samples, level, member);
    for (Index k = 0; k < std::ssize(groups); ++k) {
      const Index end = k * length + std::min(length, samples_ - groups[k] * length);
      double sum = 0;
      for (Index e = k * length; e < end; ++e) sum += values[e] * noise[e];
      out[k * group_ + member] = sum;
    }
  }
}

// Returns Xⱼᵀr for features that are numbered from the start of their level. Neighbours in one group share the work.
support::Numbers RegressionData::gradients_in(Index level, support::Ids features) const {
  support::IdList groups(features.size());
  support::IdList places(features.size());
  Index count = 0;
  for (Index k = 0, before = -1; k < std::ssize(features); ++k) {
    const Index group = features[k] / group_;
    count += group != std::exchange(before, group) ? 1 : 0;
    groups[count - 1] = group;
    places[k] = features[k] + (count - 1 - group) * group_;
  }
  support::Numbers all(count * group_);
  const Index step = std::max(1, 256 >> level);  // So many groups stay in the L1 cache.
  for (Index first = 0; first < count; first += step)
    group_gradients(level, std::span(groups).subspan(first, std::min(step, count - first)), &all[first * group_]);
  return implicit_vector_of(all)(places);
}

support::Numbers RegressionData::compute_gradients(support::Ids features) const {
  support::Numbers sums(features.size(), 0.0);
  if (features.empty()) return sums;
  const auto [least, most] = std::ranges::minmax(features);
  for (Index level = 0; level < levels() && starts_[level] <= most; ++level) {
    const auto of_level = [&](support::Ids ids) { return gradients_in(level, ids); };
    if (least < starts_[level + 1]) support::add_within(features, {starts_[level], starts_[level + 1]}, of_level, sums);
  }
  return sums;
}

// A feature's gradient is needed for p, for two multipliers and for each row that its column touches. So the gradients
// of the last features, which have the longest columns, are cached wherever a float holds them exactly.
support::Numbers RegressionData::gradients(support::Ids features) const {
  constexpr float unknown = std::numeric_limits<float>::infinity();
  cache_.resize(cached_features(), unknown);
  const Index first_cached = starts_.back() - cached_features();
  support::Numbers sums = evaluate_each(features, [first_cached, cache = cache_.data()](Index j) {
    return j < first_cached ? unknown : cache[j - first_cached];
  });
  const support::IdList places =
      places_where(std::ssize(sums), [sum = sums.data()](Index k) { return sum[k] == unknown; });
  const support::IdList wanted = support::ids_at(places, features);
  const support::Numbers found = compute_gradients(wanted);
  for (std::size_t k = 0; k < found.size(); ++k) {
    sums[places[k]] = found[k];
    if (const auto narrow = static_cast<float>(found[k]); narrow == found[k] && wanted[k] >= first_cached)
      cache_[wanted[k] - first_cached] = narrow;
  }
  return sums;
}

}  // namespace qpforge::detail::families
