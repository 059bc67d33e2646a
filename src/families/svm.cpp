// The family `svm`: a soft-margin support vector machine for samples aᵢ with the labels yᵢ = ±1.
//
//     minimise ½‖w‖² + CΣξ   subject to   yᵢ(aᵢᵀw + bias) + ξᵢ ≥ 1,   ξ ≥ 0
//
// The linear program has ‖w‖₁ in place of ½‖w‖², with w = w⁺ - w⁻.
//
// The costs are fixed, so the samples are built to fit the planted optimum. They come in pairs of opposite labels, one
// pair for each feature. If a pair are support vectors, they have the same multiplier α, and differ only in that
// feature, by a gap. So each entry of Σαᵢyᵢaᵢ, which stationarity equates with w (or with a subgradient of ‖w‖₁), is
// α · gap, however long the feature's column is. The samples of the other pairs are drawn independently. The features'
// frequencies follow Zipf's law. Every sample has the first feature, with the value that gives the sample its planted
// margin.
//
// Along a sequence pairs leave the support vectors and return, and the rows' lower sides move to match.
#include <algorithm>

#include "families/structured/draws.hpp"

namespace qpforge::detail::families {
namespace {

struct SamplePair {
  double gap = 0;                   ///< The first sample's value of the pair's feature, minus the second sample's.
  double multiplier = 0;            ///< α, which both samples have.
  std::array<double, 2> margins{};  ///< yᵢ(aᵢᵀw + bias) of each sample.
};

/// The weight and the pair of samples of each feature in one collection of samples. All collections use the same ones.
struct Vocabulary {
  Vocabulary(Index features, const Request& request)
      : is_linear(request.is_linear()), penalty(request.real("penalty")) {
    while (random::portable::power_of_two(2 * octaves + 1) < penalty) ++octaves;
    const random::Stream draws = request.stream(0);
    const support::Numbers distances = ReducedCosts(request, 1)(support::ids_of({0, 2 * features}));
    const double support_share = request.real("support");
    const double violating_share = support_share * request.real("violations");
    add_on_the_margin(1);
    for (Index k = 1; k < features; ++k) {
      const double role = draws.uniform(4 * k);
      const double sign = std::copysign(1.0, draws.signed_real(4 * k + 1, 1));
      if (role < violating_share) {
        add_within_the_margin(sign * static_cast<double>(1 + draws.below(4 * k + 2, 7)) / 8,
                              static_cast<double>(draws.below(4 * k + 3, 3) - 1) / 2);
      } else if (role < support_share) {
        add_on_the_margin(sign * random::portable::power_of_two(draws.below(4 * k + 2, octaves + 1)));
      } else {
        add({.margins = {1 + 2 * distances[2 * k], 1 + 2 * distances[2 * k + 1]}}, 0);
      }
    }
  }

  /// Adds a pair whose margins are both 1, which needs gap · weight = 2. Stationarity makes α · gap equal to the
  /// weight, or to its sign under the 1-norm.
  void add_on_the_margin(double weight) {
    const double gap = 2 / weight;
    add({gap, (is_linear ? std::copysign(1.0, weight) : weight) / gap, {1, 1}}, weight);
  }
  /// Adds a pair that violates the margin, and so has α = C. Its gap is small enough that both margins stay below 1,
  /// and under the 1-norm that |α · gap| does too.
  void add_within_the_margin(double fraction, double imbalance) {
    const double gap =
        fraction / (is_linear ? power_of_two_at_least(penalty) : random::portable::power_of_two(octaves));
    const double weight = is_linear ? 0 : penalty * gap;
    const double mean = gap * weight / 2;
    add({gap, penalty, {mean + imbalance * (1 - mean), mean - imbalance * (1 - mean)}}, weight);
  }
  void add(const SamplePair& pair, double weight) {
    pairs.push_back(pair);
    weights.push_back(weight);
  }

  bool is_linear;
  double penalty;
  Index octaves = 0;  ///< A pair on the margin has a weight of up to 2 to this power, which keeps α below C.
  std::vector<SamplePair> pairs;
  std::vector<double> weights;
};

/// Divides the features from 1 on into levels of geometrically growing size. Returns their starts, and then the end.
std::vector<Index> zipf_levels(Index features, Index levels) {
  std::vector<Index> starts{1};
  for (Index level = 1; level < levels; ++level) {
    const double exponent = static_cast<double>(level) / static_cast<double>(levels);
    const double start = random::portable::exp(exponent * random::portable::log(static_cast<double>(features)));
    starts.push_back(std::clamp(static_cast<Index>(start), starts.back() + 1, features - levels + level));
  }
  starts.push_back(features);
  return starts;
}

class Svm final : public Formulas<Svm> {
 public:
  static constexpr Index most_levels = 64;

  explicit Svm(const Request& request)
      : parts_(request.is_linear() ? 2 : 1),
        collections_(support::quotient_up(request.n(), (parts_ + 2) * request.count("vocabulary"))),
        size_(nearest_quotient(request.n() - 1, (parts_ + 2) * collections_, 2)),
        features_(collections_ * size_),
        bias_index_(parts_ * features_),
        vocabulary_(size_, request),
        levels_(std::min(size_ - 1, request.count("sample-features") - 1)),
        level_starts_(zipf_levels(size_, levels_)),
        entries_(request.stream(2)),
        departures_(request.stream(3)),
        drift_(request.drift()) {
    for (const char* name : parts_ == 1 ? std::vector{"weights"} : std::vector{"positive_weights", "negative_weights"})
      traits_.add_variables(name, {{"collection", collections_}, {"feature", size_}});
    traits_.add_variables("bias", {{"variable", 1}});
    traits_.add_variables("slacks", {{"sample", 2 * features_}});
    traits_.add_rows("margins", {{"sample", 2 * features_}});
    traits_.has_bounds = traits_.has_b_lower = true;
    traits_.longest_row = static_cast<double>(row_length());
    traits_.nnz_q = parts_ == 1 ? static_cast<double>(features_) : 0;
    traits_.nnz_a = static_cast<double>(traits_.m()) * traits_.longest_row;
    traits_.long_column = traits_.m();
    traits_.table_bytes = 80 * static_cast<double>(size_);
    traits_.relative_cost = 1.5;
    choose_bias_and_bound_sums(ReducedCosts(request, 1).magnitude());
    tabulate_answer();
    // x is unique: each pair on the margin fixes its weight, the first such pair fixes the bias, and the weights and
    // the bias fix the slacks.
    traits_.claims = {.primal_unique = true,
                      .bandwidth = 0,
                      .zero_eigenvalues = traits_.n() - (parts_ == 1 ? features_ : 0),
                      .rank = traits_.m()};
  }

  support::Numbers x_at(support::Ids variables) const override {
    const auto place_in_answer = [size = static_cast<double>(size_), features = static_cast<double>(features_),
                                  bias = static_cast<double>(bias_index_),
                                  weights = static_cast<double>(parts_ * size_)](Index id) {
      const double j = random::portable::to_double(id);
      const double weight = j - whole_quotient(j, size) * size + (j < features ? 0 : size);
      const double sample = std::max(0.0, j - bias - 1);
      const double slack = weights + 1 + sample - whole_quotient(sample, 2 * size) * 2 * size;
      return random::portable::nearest(j < bias ? weight : j == bias ? weights : slack);
    };
    support::Numbers x = implicit_vector_of(answer_)(support::map_ids(variables, place_in_answer));
    for (std::size_t k = 0; drift_.is_on() && k < x.size(); ++k) {
      const Index j = variables[k];
      if (j != bias_index_ && has_left_support(j < bias_index_ ? j % features_ : (j - bias_index_ - 1) / 2)) x[k] = 0;
    }
    return x;
  }
  Sides bounds(Index j, double) const { return {.lower = is_free(j) ? -no_limit : 0}; }
  double z(Index j, double x) const {
    return is_free(j) || x > 0 ? 0 : -a_transposed_lambda(j) - (j < bias_index_ ? 1 : vocabulary_.penalty);
  }
  void q_row(Index j, Entries& out) const { out.add_if(parts_ == 1 && j < features_, j, 1); }
  Repeats q_repeats(Index j) const { return {j < features_ ? features_ - j : traits_.n()}; }

  Index a_rows(support::Ids rows, SparseRows* out) const override {
    const Index length = row_length();
    if (out == nullptr) return std::ssize(rows) * length;
    out->shape_evenly(std::ssize(rows), length);
    constexpr std::size_t cached_samples = 120;  // So many rows stay in the L1 cache while each level adds its entry.
    for (std::size_t k = 0; k < rows.size(); k += cached_samples) {
      fill_samples(rows.subspan(k, std::min(cached_samples, rows.size() - k)), &out->columns[k * length],
                   &out->values[k * length]);
    }
    for (Index k = 0; k < std::ssize(rows); ++k) {
      Index* columns = &out->columns[k * length];
      double* values = &out->values[k * length];
      for (Index e = 0, half = levels_ + 1; parts_ == 2 && e < half; ++e) {
        columns[half + e] = features_ + columns[e];
        values[half + e] = -values[e];
      }
      columns[length - 2] = bias_index_;
      values[length - 2] = label(rows[k]);
      columns[length - 1] = bias_index_ + 1 + rows[k];
      values[length - 1] = 1;
    }
    return out->entries();
  }
  /// The lower side is 1 at step 0. At later steps it moves wherever a side of 1 would not fit the answer.
  Sides sides(Index i, double ax) const { return {.lower = multiplier(i / 2) > 0 ? ax : ax > 1 ? 1 : ax - 1}; }
  double lambda(Index i) const { return -multiplier(i / 2); }
  double a_transposed_lambda(Index j) const {
    if (j >= bias_index_) return j == bias_index_ ? 0 : lambda(j - bias_index_ - 1);
    const Index feature = j < features_ ? j : j - features_;
    return (j < features_ ? -1 : 1) * multiplier(feature) * pair_of(feature).gap;
  }

 private:
  static double label(Index sample) { return sample % 2 == 0 ? 1 : -1; }
  Index row_length() const { return parts_ * (levels_ + 1) + 2; }
  bool is_free(Index j) const { return j == bias_index_ || (parts_ == 1 && j < bias_index_); }
  const SamplePair& pair_of(Index feature) const { return vocabulary_.pairs[feature % size_]; }
  /// Whether a feature's pair has left the support vectors, at this step of a sequence.
  bool has_left_support(Index feature) const {
    return drift_.is_on() && feature % size_ > 0 && departures_.uniform(feature) < drift_.wave(feature);
  }
  double multiplier(Index feature) const { return has_left_support(feature) ? 0 : pair_of(feature).multiplier; }

  /// Sets the first entries of each row i to yᵢaᵢ. A sample has the first feature, and one feature from each level of
  /// frequency. In the level that holds its pair's own feature, it has that one.
  void fill_samples(support::Ids rows, Index* columns, double* entries) const {
    const Index count = std::ssize(rows);
    const Index length = row_length();
    support::IdList owns(count), firsts(count), draws(count), features(count);
    support::Numbers labels(count), gaps(count), values(count), scores(count, bias_);
    for (Index k = 0; k < count; ++k) {
      const Index i = rows[k];
      owns[k] = i / 2 % size_;
      firsts[k] = i / 2 - owns[k];
      const SamplePair& pair = vocabulary_.pairs[owns[k]];
      draws[k] = i - (i & static_cast<Index>(pair.multiplier > 0));  // Two support vectors share their draws.
      labels[k] = label(i);
      gaps[k] = label(i) * pair.gap;
    }
    for (Index level = 0; level < levels_; ++level) {
      const random::Words words = entries_.bits(draws, levels_, level);
      support::for_each_lane(
          count, [range = Range{level_starts_[level], level_starts_[level + 1]}, word = words.data(), own = owns.data(),
                  gap = gaps.data(), feature = features.data(), value = values.data()](Index k) {
            const Index paired = own[k];
            const bool is_own = (paired >= range.begin) & (paired < range.end);
            const Index drawn = range.begin + random::as_below(word[k], static_cast<std::uint32_t>(range.size()));
            const double more = gap[k];
            feature[k] = is_own ? paired : drawn;
            value[k] = random::portable::to_double(2 + word[k] % 4) / 4 + ((is_own & (more > 0)) ? more : 0.0);
          });
      for (Index k = 0; k < count; ++k) {
        scores[k] += values[k] * vocabulary_.weights[features[k]];
        columns[k * length + level + 1] = firsts[k] + features[k];
        entries[k * length + level + 1] = labels[k] * values[k];
      }
    }
    for (Index k = 0; k < count; ++k) {
      // The first feature has the weight 1, so its value is what the margin still lacks. That can be 0 only for a
      // sample beyond the margin, which then gets a nonzero value that moves it further out.
      const SamplePair& pair = vocabulary_.pairs[owns[k]];
      const double missing = labels[k] * pair.margins[rows[k] % 2] - scores[k];
      columns[k * length] = firsts[k];
      entries[k * length] = labels[k] * (missing != 0 || pair.multiplier > 0 ? missing : labels[k]);
    }
  }

  void tabulate_answer() {
    for (Index part = 0; part < parts_; ++part) {
      for (const double weight : vocabulary_.weights)
        answer_.push_back((parts_ == 1 ? weight : std::max(0.0, part == 0 ? weight : -weight)) + 0.0);
    }
    answer_.push_back(bias_);
    for (const SamplePair& pair : vocabulary_.pairs) {
      for (const double margin : pair.margins) answer_.push_back(pair.multiplier > 0 ? 1 - margin : 0);
    }
  }

  void choose_bias_and_bound_sums(Magnitude distance) {
    const Magnitude weight = Magnitude::of(vocabulary_.weights);
    const Magnitude penalty = either(Magnitude::of(vocabulary_.penalty), Magnitude::of(0.5));
    const Magnitude margin =
        Magnitude{1, 0x1p-8} +
        Magnitude::of(vocabulary_.penalty * random::portable::power_of_two(-2 * vocabulary_.octaves - 8));
    Magnitude score = (weight * Magnitude{1.25, 0.25}).times(static_cast<double>(levels_)) + margin.times(4);
    // The bias has one binary digit more than the rest of a score, so that no support vector's first feature is 0.
    score.quantum /= 2;
    bias_ = -0.25 - score.quantum;
    traits_.largest_x = std::max(weight.largest, 2.0);
    traits_.sums = {score.times(2) + distance.times(2), (score * penalty).times(2 * static_cast<double>(size_)),
                    penalty.times(static_cast<double>(traits_.m()))};
  }

  Index parts_;  ///< The variables for each weight: 1, or 2 (w⁺ and w⁻) in the linear program.
  Index collections_;
  support::Divisor size_;  ///< The number of features in a collection, which is also its number of pairs.
  Index features_;
  Index bias_index_;
  Vocabulary vocabulary_;
  Index levels_;
  std::vector<Index> level_starts_;
  random::Stream entries_;
  random::Stream departures_;
  Drift drift_;
  double bias_ = 0;
  std::vector<double> answer_;  ///< The x of a problem with one collection, at step 0.
};

}  // namespace

FamilyKind svm_family() {
  return structured<Svm>(
      "svm", "a soft-margin classifier on sparse features, with dense columns",
      {{"sample-features",
        "K",
        "the number of features that each sample has",
        {2, Svm::most_levels, true},
        {4, 6, 8, 12, 12}},
       {"vocabulary",
        "N",
        "the largest number of features in one collection of samples; a larger n gives several collections",
        {2, 1e6, true},
        {65536, 65536, 65536, 65536, 65536}},
       {"penalty", "C", "the penalty on a sample's shortfall from the margin", {1, 1e6}, {1, 4, 16, 256, 4096}},
       support_parameter({0.2, 0.3, 0.4, 0.5, 0.5}),
       {"violations",
        "F",
        "the share of the support vectors that fall short of the margin",
        {0, 1},
        {0.5, 0.4, 0.3, 0.2, 0.1}},
       threshold_parameter({0, 1, 2, 4, 8})},
      make_structure<Svm>);
}

}  // namespace qpforge::detail::families
