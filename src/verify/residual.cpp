#include "verify/residual.hpp"

#include <fmt/format.h>

#include <array>
#include <limits>
#include <tuple>

#include "support/simd.hpp"
#include "verify/nonzeros.hpp"

namespace qpforge::detail::verify {

std::string Place::text() const {
  if (code < 0) return "";
  return code < first_row ? fmt::format("variable {}", code) : fmt::format("row {}", code - first_row);
}

Place Place::from_text(const std::string& text) {
  if (text.empty()) return {};
  const Index index = std::stoll(text.substr(text.find(' ')));
  return text.starts_with("row") ? row(index) : variable(index);
}

void Worst::offer(double candidate, Place at) {
  if (std::isnan(candidate)) candidate = std::numeric_limits<double>::infinity();
  if (candidate > value || (candidate == value && at.code < place.code)) *this = {candidate, at};
}

void Worst::combine(const parallel::Communicator& ranks) {
  const double own = value;
  ranks.max({&value, 1});
  Index negated = own == value ? -place.code : std::numeric_limits<Index>::min();
  ranks.max({&negated, 1});
  place.code = -negated;
}

// Few violations raise a maximum, so a vectorised pass first looks for one that does.
void Residual::add_all(const double* violations, const double* sizes, const double* errors, Index count, Place first) {
  Index records = 0;
  support::run_vectorised([=, before = *this, &records] {
    Index found = 0;
    const auto least = [](double a, double b) { return a < b ? a : b; };
    for (Index k = 0; k < count; ++k) {
      const double within_ratios = least(before.componentwise.value * sizes[k], before.mixed * (1 + sizes[k]));
      found += (sizes[k] <= before.scale ? Index{0} : 1) +
               (violations[k] <= least(before.absolute.value, within_ratios) ? Index{0} : 1) +
               (errors[k] <= least(before.error, before.componentwise_error_bound * sizes[k]) ? Index{0} : 1);
    }
    records = found;
  });
  for (Index k = 0; records > 0 && k < count; ++k) add(violations[k], sizes[k], {first.code + k}, errors[k]);
}

void Residual::combine(const parallel::Communicator& ranks) {
  absolute.combine(ranks);
  componentwise.combine(ranks);
  std::array largest{mixed, scale, error, componentwise_error_bound};
  ranks.max(largest);
  std::tie(mixed, scale, error, componentwise_error_bound) = std::tuple_cat(largest);
}

double Residual::relative() const { return safe_ratio(absolute.value, scale); }

double safe_ratio(double part, double whole) {
  if (part == 0) return 0;
  return std::isfinite(part) && std::isfinite(whole) ? part / whole : std::numeric_limits<double>::infinity();
}

Outcome compare(double figure, double error, double limit) {
  if (figure + error <= limit) return Outcome::passed;
  return figure - error <= limit && std::isfinite(figure) ? Outcome::undecided : Outcome::failed;
}

Check make_check(Outcome outcome, std::string name, std::string detail) {
  return {.name = std::move(name),
          .passed = outcome == Outcome::passed,
          .detail = std::move(detail),
          .undecided = outcome == Outcome::undecided};
}

Check judge(std::string name, const Residual& residual, Strictness strictness) {
  const double relative = strictness.componentwise ? residual.componentwise.value : residual.relative();
  const double error =
      strictness.componentwise ? residual.componentwise_error_bound : safe_ratio(residual.error, residual.scale);
  const Outcome outcome =
      strictness.exact ? compare(residual.absolute.value, residual.error, 0) : compare(relative, error, rounding_level);
  Check check = make_check(outcome, std::move(name), "");
  check.absolute = residual.absolute.value;
  check.relative = relative;
  if (check.undecided) {
    check.detail =
        fmt::format("its terms span too many orders of magnitude to be summed to better than {:.2g}", residual.error);
    return check;
  }
  if (residual.absolute.value == 0) return check;
  check.where = residual.absolute.place.text();
  check.detail = "worst at " + check.where;
  if (strictness.componentwise && residual.componentwise.place.code != residual.absolute.place.code) {
    check.detail += ", relatively at " + residual.componentwise.place.text();
  }
  if (strictness.exact && relative <= rounding_level) check.detail += ", though the instance claims to be exact";
  return check;
}

void Total::subtract(const Total& other) {
  support::ExactSum::Digits digits = other.sum_.digits();
  for (auto& digit : digits) digit = -digit;
  sum_.add(support::ExactSum(digits));
  size_ += other.size_;
}

void Total::add_all(std::span<double> terms) {
  double size = size_;
  for (const double term : terms) size += std::abs(term);
  size_ = size;
  sum_.add_all(terms);
}

void Total::add_products(const double* a, std::span<const double> b) {
  constexpr std::size_t batch = 1024;
  std::array<double, batch> products;
  std::array<double, batch> errors;
  for (std::size_t first = 0; first < b.size(); first += batch) {
    const std::size_t size = std::min(batch, b.size() - first);
    support::for_each_lane(size, [=, out = products.data()](std::size_t k) { out[k] = a[first + k] * b[first + k]; });
    std::size_t count = 0;
    for_each_nonzero({products.data(), size}, [&](std::size_t k) {
      errors[count] = std::fma(a[first + k], b[first + k], -products[k]);
      products[count++] = products[k];
    });
    add_all({products.data(), count});
    sum_.add_all({errors.data(), count});
  }
}

void Total::combine(const parallel::Communicator& ranks) {
  support::ExactSum::Digits digits = sum_.digits();
  ranks.sum(digits);
  sum_ = support::ExactSum(digits);
  ranks.sum({&size_, 1});
}

double Total::value() const { return std::isfinite(size_) ? sum_.value() : std::numeric_limits<double>::quiet_NaN(); }

}  // namespace qpforge::detail::verify
