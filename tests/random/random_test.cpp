#include <algorithm>
#include <numeric>

#include "random/local_permutation.hpp"
#include "random/normal.hpp"
#include "support/catch.hpp"

namespace qpforge::detail {
namespace {

/// How many standard deviations the counts in equally likely cells are from an even spread.
double unevenness(const std::vector<double>& counts) {
  const double cells = static_cast<double>(counts.size());
  const double expected = std::accumulate(counts.begin(), counts.end(), 0.0) / cells;
  double chi_square = 0;
  for (const double count : counts) chi_square += (count - expected) * (count - expected) / expected;
  return (chi_square - (cells - 1)) / std::sqrt(2 * (cells - 1));
}

TEST_CASE("the portable functions agree with the C library") {
  const random::Stream stream(1, random::Purpose::angles);
  int too_far = 0;
  for (int k = 0; k < 20000; ++k) {
    const double u = stream.uniform(k);
    const double x = std::exp(900 * u - 450);
    const random::portable::Direction direction = random::portable::direction(u);
    const long double angle = 2 * std::numbers::pi_v<long double> * u;
    for (const double error :
         {random::portable::exp(900 * u - 450) / x - 1, random::portable::log(x) / std::log(x) - 1,
          random::portable::log(0.5 + u) / std::log(0.5 + u) - 1, static_cast<double>(direction.cos - std::cos(angle)),
          static_cast<double>(direction.sin - std::sin(angle))}) {
      too_far += std::abs(error) < 4 * 0x1p-52 ? 0 : 1;  // A maximum would lose NaN.
    }
  }
  CHECK(too_far == 0);
}

TEST_CASE("a batch of random numbers is the same as one at a time") {
  const random::Stream stream(3, random::Purpose::structure);
  const support::IdList ids = support::map_ids(support::ids_of({0, 301}), [](Index k) { return k * k * k * 36'011; });
  const random::Words words = stream.bits(ids, 7, 5);
  int wrong = 0;
  for (std::size_t k = 0; k < ids.size(); ++k) {
    wrong += words[k] == stream.bits(7 * ids[k] + 5) ? 0 : 1;
    for (const std::uint32_t limit : {1U, 41U, 0xffffffffU})
      wrong += random::as_below(words[k], limit) == stream.below(7 * ids[k] + 5, limit) ? 0 : 1;
  }
  CHECK(wrong == 0);
}

TEST_CASE("uniform numbers are even, alone and beside their neighbours and other streams") {
  const random::Stream stream(7, random::Purpose::optimum);
  const random::Stream next_seed(8, random::Purpose::optimum);
  std::vector<double> neighbours(1024), seeds(1024);
  for (int k = 0; k < 400000; ++k) {
    ++neighbours[32 * stream.below(2 * k, 32) + stream.below(2 * k + 1, 32)];
    ++seeds[32 * stream.below(k, 32) + static_cast<int>(32 * next_seed.uniform(k))];
  }
  CHECK(std::abs(unevenness(neighbours)) < 4);
  CHECK(std::abs(unevenness(seeds)) < 4);
}

TEST_CASE("normal numbers follow the normal distribution, and a pair is independent") {
  const random::Stream stream(3, random::Purpose::factor);
  const auto cell = [](double value) { return static_cast<int>(16 * std::erfc(-value / std::numbers::sqrt2)); };
  std::vector<double> counts(1024);
  double largest = 0;
  for (int k = 0; k < 400000; ++k) {
    const auto [one, other] = random::normal_pair(stream.bits(k));
    ++counts[32 * cell(one) + cell(other)];
    largest = std::max(largest, std::abs(double{one}));
  }
  CHECK(std::abs(unevenness(counts)) < 4);
  CHECK(largest > 4);
  CHECK(random::normal_pair(0).one == Approx(random::largest_normal).margin(0.02));
  CHECK(random::normal_pair(0).one < random::largest_normal);
  CHECK(random::normal_pair(~0ULL << 32).one == 0);
}

TEST_CASE("a permutation is a bijection that its inverse undoes") {
  const Index size = GENERATE(1, 2, 3, 5, 64, 1000, 65537, 300007);
  const random::Permutation permutation(size, random::Stream(size, random::Purpose::pairs));
  const support::IdList ids = support::ids_of({0, size});
  support::IdList images = permutation.forward(ids);
  support::IdList back(size);
  permutation.inverse(images, back.data());
  std::ranges::sort(images);
  CHECK((images == ids));
  CHECK((back == ids));
}

TEST_CASE("the network maps a batch as it maps each value") {
  const Index size = GENERATE(Index{33}, Index{2'000'000}, Index{1} << 48);
  const Index count = GENERATE(Index{1}, Index{37}, random::Feistel::most_at_once);
  const random::Stream stream(3, random::Purpose::pairs);
  const random::Feistel network(size, stream);
  support::IdList values(count), tweaks(count), images(count), expected(count);
  for (Index k = 0; k < count; ++k) {
    values[k] = stream.below(k, size);
    tweaks[k] = stream.below(count + k, size);
    expected[k] = network.image<true>(values[k], tweaks[k]);
  }
  const bool any_outside = network.apply<true>(values.data(), tweaks.data(), count, size, images.data());
  CHECK((images == expected));
  CHECK(any_outside == (std::ranges::max(expected) >= size));
}

TEST_CASE("a permutation scatters neighbours evenly at any size") {
  const Index size = GENERATE(Index{100'000}, Index{10'000'019}, Index{100'000'000'000'000});
  const support::IdList ids = support::ids_of({size - 50000, size});
  const random::Permutation permutation(size, random::Stream(5, random::Purpose::pairs));
  support::IdList images = permutation.forward(ids);
  std::vector<double> counts(256);
  for (std::size_t k = 0; k < images.size(); k += 2) ++counts[images[k] * 16 / size * 16 + images[k + 1] * 16 / size];
  CHECK(unevenness(counts) < 5);
  permutation.inverse(images, images.data());
  CHECK((images == ids));
}

TEST_CASE("a local permutation keeps to its range and its window") {
  const Index window = GENERATE(1, 2, 7, 100, 995, 5000);
  const bool staggered = GENERATE(false, true);
  const Range range{3, 1000};
  const random::LocalPermutation permutation(1005, range, window, staggered, random::Stream(2, random::Purpose::pairs));
  const support::IdList ids = support::ids_of({0, 1005});
  support::IdList images(ids.size());
  permutation.forward(ids, images.data());
  Index furthest = 0;
  for (const Index i : ids) {
    furthest = std::max(furthest, std::abs(images[i] - i));
    REQUIRE((range.contains(i) ? range.contains(images[i]) : images[i] == i));
  }
  CHECK(furthest <= window);
  CHECK(furthest > std::min(window, range.size()) / 3);
  permutation.inverse(images, images.data());
  CHECK((images == ids));
}

}  // namespace
}  // namespace qpforge::detail
