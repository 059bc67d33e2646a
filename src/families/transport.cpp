// The family `transport`: optimal transport between two images, on the arcs that move a pixel by at most a few rows and
// columns.
//
//     minimise Σ distance² · x + ½ε‖x‖²   subject to   mass out = source image,   mass in = target image,   x ≥ 0
//
// The optimum is planted from its dual. The squared distance is a sum over the two axes, and so are the potentials u
// and v of the sources and the targets: each axis has those of a monotone transport on a line. That leaves each arc a
// reduced cost d = distance² - u - v ≥ 0. Raising u + v by ε times a smooth brightness m gives the plan
// x = max(0, m - d/ε). The linear program has ε = 0, and x = m where d = 0. The two images are the marginals of x.
//
// Along a sequence the images' bright blobs and the displacement move.
#include <algorithm>

#include "families/structured/grid.hpp"

namespace qpforge::detail::families {
namespace {

/// One axis's part of a pixel: a term of its potential, and a factor of its brightness.
struct AxisPixel {
  double potential = 0;
  double brightness = 0;
};
/// One axis's part of an arc.
struct Move {
  AxisPixel source;
  AxisPixel target;
  double reduced_cost;
};

/// One axis of the images. A move takes a pixel to one that is at most `reach` away.
struct ImageAxis {
  ImageAxis(Index wanted_moves, Index longest_move, const Request& request, std::uint64_t part)
      : reach(longest_move),
        pixels(nearest_quotient(wanted_moves + reach * (reach + 1), 2 * reach + 1, reach + 1)),
        blob(static_cast<double>(std::min<Index>(pixels, request.count("resolution")))),
        sources(pixels),
        targets(pixels) {
    const random::Stream phases = request.stream(part);
    const double time = request.drift().time();
    set_brightness(sources, request.real("mass-decades"), phases.uniform(0) + time);
    set_brightness(targets, request.real("mass-decades"), phases.uniform(1) + time);
    set_potentials(phases.uniform(2) + time / 8);
    for (Index from = 0; from < pixels; ++from) {
      first_moves.push_back(std::ssize(moves));
      for (Index to = near(from).begin; to < near(from).end; ++to) {
        moves.push_back({sources[from], targets[to], cost(from, to) - sources[from].potential - targets[to].potential});
      }
    }
  }

  static double cost(Index from, Index to) { return static_cast<double>((from - to) * (from - to)); }
  Range near(Index pixel) const {
    return {std::max<Index>(0, pixel - reach), std::min<Index>(pixels, pixel + reach + 1)};
  }
  Index move(Index from, Index to) const { return first_moves[from] + to - near(from).begin; }

  /// Sets a brightness that is a wave between 1 and 10^(-decades/2), rounded to seven binary digits.
  void set_brightness(std::vector<AxisPixel>& image, double decades, double phase) const {
    for (Index k = 0; k < pixels; ++k) {
      const double shade = (1 + random::portable::direction(static_cast<double>(k) / blob + phase).sin) / 2;
      const double brightness = random::portable::exp(-shade * decades / 2 * std::numbers::ln10);
      image[k].brightness = on_grid(brightness, power_of_two_at_most(brightness) / 64);
    }
  }

  /// Sets the potentials of a monotone transport. A wave displaces the edges between the source pixels, by multiples of
  /// half a pixel, and each source serves the targets that it then covers. The cost has the Monge property, so
  /// potentials that are tight on these moves leave every other move a reduced cost of 1 or more.
  void set_potentials(double phase) {
    double displacement = 0;
    for (Index from = 0, last = 0; from < pixels; ++from) {
      const bool shares_a_target = from == 0 || displacement != std::floor(displacement);
      sources[from].potential = cost(from, last) - targets[last].potential - (shares_a_target ? 0 : 1);
      const double wave = random::portable::direction(static_cast<double>(from) / (2 * blob) + phase).sin;
      const double room = static_cast<double>(pixels - from - 1) / 2;
      const double wanted = std::clamp(on_grid(static_cast<double>(reach) * wave, 0.5), -room, room);
      displacement = std::clamp(wanted, displacement - 0.5, displacement + 0.5);
      while (last < from + static_cast<Index>(std::ceil(displacement))) {
        ++last;
        targets[last].potential = cost(from, last) - sources[from].potential;
      }
    }
  }

  Index reach;
  support::Divisor pixels;
  double blob;  ///< The width of a bright blob, in pixels.
  std::vector<AxisPixel> sources;
  std::vector<AxisPixel> targets;
  std::vector<Move> moves;  ///< All moves, ordered by source and then by target.
  std::vector<Index> first_moves;
};

class Transport final : public Formulas<Transport> {
 public:
  explicit Transport(const Request& request)
      : reach_(std::clamp<Index>(nearest_side(request.n(), 2) / 14, 1, request.count("reach"))),
        down_(nearest_side(request.n(), 2), reach_, request, 0),
        across_(request.n() / std::ssize(down_.moves), reach_, request, 1),
        moves_across_(std::ssize(across_.moves)),
        pixels_(down_.pixels * across_.pixels),
        epsilon_(request.is_linear() ? 0 : request.real("regulariser")),
        inverse_epsilon_(1 / (request.is_linear() ? 0x1p-2 : epsilon_)) {
    traits_.add_variables("plan", {{"down", std::ssize(down_.moves)}, {"across", moves_across_}});
    traits_.add_rows("sources", {{"y", down_.pixels}, {"x", across_.pixels}});
    traits_.add_rows("targets", {{"y", down_.pixels}, {"x", across_.pixels}});
    traits_.equalities = traits_.m();
    traits_.has_bounds = true;
    traits_.nnz_q = epsilon_ > 0 ? static_cast<double>(traits_.n()) : 0;
    traits_.nnz_a = 2 * static_cast<double>(traits_.n());
    traits_.longest_row = static_cast<double>((2 * reach_ + 1) * (2 * reach_ + 1));
    traits_.table_bytes = 2 * sizeof(Move) * static_cast<double>(std::ssize(down_.moves) + moves_across_);
    traits_.largest_x = 2;
    bound_sums(request.real("mass-decades"));
    // The rank is m - 1, since the sources' rows and the targets' rows have the same sum.
    traits_.claims = {.primal_unique = epsilon_ > 0,
                      .bandwidth = 0,
                      .zero_eigenvalues = epsilon_ > 0 ? 0 : traits_.n(),
                      .rank = traits_.m() - 1};
  }

  double x(Index j) const {
    const Arc arc = arc_of(j);
    return std::max(0.0, arc.brightness - arc.reduced_cost * inverse_epsilon_);
  }
  Sides bounds(Index, double) const { return {.lower = 0}; }
  double z(Index j, double x) const {
    const Arc arc = arc_of(j);
    return x > 0 ? 0 : std::min(0.0, epsilon_ * arc.brightness - arc.reduced_cost);
  }
  void q_row(Index j, Entries& out) const { out.add_if(epsilon_ > 0, j, epsilon_); }
  Repeats q_repeats(Index) const { return {traits_.n()}; }

  /// The rows repeat along a line of the image, wherever all the sources within reach have all their moves.
  Repeats a_repeats(Index i) const {
    const Index x = pixel_of(i).x;
    return {x < 2 * reach_ ? 1 : across_.pixels - 2 * reach_ - x, 2 * reach_ + 1};
  }
  void a_row(Index i, Entries& out) const {
    const auto [is_source, y, x] = pixel_of(i);
    const Range rows = down_.near(y);
    const Range columns = across_.near(x);
    for (Index row = rows.begin; row < rows.end; ++row) {
      const Index first = (is_source ? down_.move(y, row) : down_.move(row, y)) * moves_across_;
      for (Index column = columns.begin; column < columns.end; ++column)
        out.add(first + (is_source ? across_.move(x, column) : across_.move(column, x)), 1);
    }
  }
  using Formulas::sides;  // Every row is an equality.
  double lambda(Index i) const {
    const auto [is_source, y, x] = pixel_of(i);
    return is_source ? multiplier(down_.sources[y], across_.sources[x])
                     : multiplier(down_.targets[y], across_.targets[x]);
  }
  double a_transposed_lambda(Index j) const {
    const Move& down = down_.moves[j / moves_across_];
    const Move& across = across_.moves[j % moves_across_];
    return multiplier(down.source, across.source) + multiplier(down.target, across.target);
  }

 private:
  struct Arc {
    double brightness;
    double reduced_cost;
  };
  struct Pixel {
    bool is_source;
    Index y, x;
  };

  Arc arc_of(Index j) const {
    const Move& down = down_.moves[j / moves_across_];
    const Move& across = across_.moves[j % moves_across_];
    return {down.source.brightness * across.source.brightness + down.target.brightness * across.target.brightness,
            down.reduced_cost + across.reduced_cost};
  }
  Pixel pixel_of(Index i) const {
    const Index pixel = i < pixels_ ? i : i - pixels_;
    return {i < pixels_, pixel / across_.pixels, pixel % across_.pixels};
  }
  double multiplier(const AxisPixel& down, const AxisPixel& across) const {
    return -(down.potential + across.potential + epsilon_ * (down.brightness * across.brightness));
  }

  void bound_sums(double decades) {
    // A potential climbs by twice the displacement per pixel, over the width of a blob. Assuming that much at every
    // step of a sequence makes all steps exact, or none.
    double potential = 4 * static_cast<double>(reach_) * (across_.blob + down_.blob);
    for (const std::vector<AxisPixel>* image : {&down_.sources, &down_.targets, &across_.sources, &across_.targets}) {
      for (const AxisPixel& end : *image) potential = std::max(potential, std::abs(end.potential));
    }
    const Magnitude light{1, random::portable::power_of_two(-7 - octaves_in(decades / 2))};
    const Magnitude mass = (light * light).times(2) + Magnitude{0, Magnitude::of(inverse_epsilon_).quantum};
    traits_.sums = {mass.times(traits_.longest_row),
                    Magnitude{8 * potential, 1} + (Magnitude::of(epsilon_) * mass).times(3)};
  }

  Index reach_;
  ImageAxis down_;
  ImageAxis across_;
  support::Divisor moves_across_;
  Index pixels_;  ///< The number of pixels in one image.
  double epsilon_;
  /// 1/ε. The linear program takes a value so large that no arc with a positive reduced cost carries mass.
  double inverse_epsilon_;
};

}  // namespace

FamilyKind transport_family() {
  return structured<Transport>(
      "transport", "optimal transport between two images on short arcs, with a quadratic regulariser",
      {{"reach",
        "R",
        "the largest number of rows or columns by which an arc moves a pixel",
        {1, 16, true},
        {1, 2, 2, 2, 2}},
       resolution_parameter(
           {6, 8, 16, 32, 64},
           [](double n, const Request& request) { return std::sqrt(n) / (2 * request.real("reach") + 1); }),
       {"mass-decades", "D", "the decades of mass from the brightest pixel to the darkest", {0, 12}, {0.5, 1, 2, 4, 5}},
       quadratic(
           {"regulariser", "E", "the weight of |x|^2 / 2 in the objective", {1e-12, 1e6}, {8, 4, 1, 0x1p-4, 0x1p-6}})},
      make_structure<Transport>);
}

}  // namespace qpforge::detail::families
