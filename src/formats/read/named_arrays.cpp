#include "formats/read/named_arrays.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "qpforge/errors.hpp"
#include "support/memory.hpp"
#include "support/printable.hpp"

// Every layout minimises ½ xᵀHx + costᵀx. They differ in their names, and in whether A and b are equalities.
namespace qpforge::detail::formats {
namespace {

using ArrayNames = std::initializer_list<std::string_view>;

constexpr auto hessian_names = std::to_array<std::string_view>({"P", "H", "Q"});
constexpr auto cost_names = std::to_array<std::string_view>({"q", "c", "f", "g"});
constexpr auto lower_bound_names = std::to_array<std::string_view>({"lb", "x_l", "x_lb", "l_box"});
constexpr auto upper_bound_names = std::to_array<std::string_view>({"ub", "x_u", "x_ub", "u_box"});
/// Arrays of these names can only be constraints, so a file in which one lacks its matrix or its sides is refused.
constexpr auto constraint_names =
    std::to_array<std::string_view>({"A", "b", "Aeq", "beq", "Aineq", "bineq", "lbA", "ubA", "h_l", "h_u"});
/// A saved workspace may use these names for something else.
constexpr auto common_names = std::to_array<std::string_view>({"G", "h", "C", "l", "u", "r"});
constexpr auto integer_names = std::to_array<std::string_view>({"intcon", "integrality", "vtype", "ctype"});
/// These arrays hold sizes, starting points and settings, which change no problem.
constexpr auto harmless_names = std::to_array<std::string_view>({"n", "m", "x0", "options", "nWSR"});

bool is_among(std::string_view name, std::span<const std::string_view> names) {
  return std::ranges::find(names, name) != names.end();
}

std::string join_names(const std::vector<std::string>& names) {
  constexpr std::size_t most = 20;
  std::vector<std::string> shown;
  for (std::size_t k = 0; k < std::min(names.size(), most); ++k) shown.push_back(support::printable(names[k]));
  if (names.size() > most) shown.push_back(fmt::format("and {} more", names.size() - most));
  return names.empty() ? "nothing" : fmt::to_string(fmt::join(shown, ", "));
}

/// The names of a problem's objective. `scope` is empty, or a struct's name and a dot. `hessian` is empty for an LP.
struct ObjectiveNames {
  std::string scope;
  std::string_view hessian;
  std::string_view cost;
};

/// Returns the pairs of arrays within one scope that could be the objective. If some pairs have matching shapes, the
/// others are left out.
std::vector<ObjectiveNames> find_objective_candidates(const NamedArrays& arrays, const std::string& scope) {
  const auto has = [&](std::string_view name) { return arrays.contains(scope + std::string(name)); };
  if (std::ranges::all_of(ArrayNames{"P", "q", "A", "l", "u"}, has)) return {{scope, "P", "q"}};
  std::vector<ObjectiveNames> named;
  std::vector<ObjectiveNames> fitting;
  for (const std::string_view hessian : hessian_names) {
    for (const std::string_view cost : cost_names) {
      if (!has(hessian) || !has(cost)) continue;
      named.push_back({scope, hessian, cost});
      const NamedArray& H = arrays.at(scope + std::string(hessian));
      const NamedArray& vector = arrays.at(scope + std::string(cost));
      if (H.rows == H.columns && (vector.rows == H.rows || vector.columns == H.rows)) fitting.push_back(named.back());
    }
  }
  if (named.empty() && has("f") && (has("A") || has("Aeq") || has("Aineq")))
    return {{scope, "", "f"}};  // An LP, as MATLAB's linprog takes it.
  named.resize(std::min<std::size_t>(named.size(), 1));
  return fitting.empty() ? named : fitting;
}

ObjectiveNames find_objective(const NamedArrays& arrays) {
  std::vector<ObjectiveNames> found = find_objective_candidates(arrays, "");
  std::vector<std::string> names;
  std::set<std::string> scopes;
  for (const auto& [name, array] : arrays) {
    names.push_back(name);
    if (found.empty() && name.find('.') != std::string::npos) scopes.insert(name.substr(0, name.find('.') + 1));
  }
  for (const std::string& scope : scopes)
    std::ranges::copy(find_objective_candidates(arrays, scope), std::back_inserter(found));
  if (found.size() == 1) return found[0];
  if (found.empty()) {
    throw InputError(
        "it holds no problem in a known layout, whose objective is P and q (qpbenchmark, qpsolvers), P and c (PIQP), "
        "H and g (qpOASES) or H and f (quadprog); it has " +
        join_names(names));
  }
  const auto described = [](const ObjectiveNames& one) {
    return fmt::format("{0}{1} with {0}{2}", support::printable(one.scope), one.hessian, one.cost);
  };
  throw InputError(fmt::format("both {} and {} could be the objective; save one problem alone", described(found[0]),
                               described(found[1])));
}

class ArrayProblem {
 public:
  explicit ArrayProblem(const NamedArrays& arrays) : arrays_(arrays), objective_(find_objective(arrays)) {}

  // Every shape is checked before a matrix is read, so a file that only claims a huge one is refused at once.
  Imported read() && {
    for (const std::string_view name : integer_names) {
      if (has_entries(name)) throw InputError("integer variables are not supported: it has " + shown(name));
    }
    read_cost();
    find_blocks();
    read_bounds();
    check_unused_arrays();
    read_hessian();
    read_blocks();
    problem_.set_bounds(std::move(bounds_.lower), std::move(bounds_.upper));
    if (sequence_length_ > 1) {
      problem_.warnings.push_back(fmt::format(
          "its vectors have a column for each of {} problems, as in qpOASES' benchmarks; only the first is read",
          sequence_length_));
    }
    return std::move(problem_);
  }

 private:
  struct SideVectors {
    std::vector<double> lower;
    std::vector<double> upper;

    void resize(Index count) {
      lower.resize(count, -support::no_limit);
      upper.resize(count, support::no_limit);
    }
  };
  struct Block {
    std::string_view matrix;
    SideVectors sides;
    bool may_hold_bounds = false;  ///< The last n rows may be the bounds, as in qpbenchmark.
  };

  std::string key(std::string_view name) const { return objective_.scope + std::string(name); }
  std::string shown(std::string_view name) const { return support::printable(key(name)); }
  bool has(std::string_view name) const { return !name.empty() && arrays_.contains(key(name)); }
  bool has_entries(std::string_view name) const { return has(name) && !arrays_.at(key(name)).is_empty(); }

  const NamedArray& use(std::string_view name) {
    const NamedArray& array = arrays_.at(key(name));
    if (!array.is_real()) throw InputError(shown(name) + " " + array.fault);
    used_.insert(key(name));
    return array;
  }

  void require_shape(std::string_view name, Index rows, Index columns) {
    const NamedArray& array = use(name);
    if (array.rows == rows && array.columns == columns) return;
    throw InputError(
        fmt::format("{} is {} x {}, but must be {} x {}", shown(name), array.rows, array.columns, rows, columns));
  }

  /// Reads a row or a column, or returns zeros if the array is empty. `infinity` is the sign of the infinity that it
  /// may hold, or 0.
  std::vector<double> read_vector(std::string_view name, Index length, double infinity = 0) {
    constexpr Index longest_without_data = 1 << 24;
    constexpr double bytes_an_entry = 64;  // This includes the other vectors of the same length.
    const NamedArray& array = use(name);
    const bool is_row = array.rows == 1 && array.columns == length;
    if (!is_row && !array.is_empty()) {
      const bool is_sequence = objective_.cost == "g" && array.rows == length;
      require_shape(name, length, is_sequence ? array.columns : 1);
      sequence_length_ = std::max(sequence_length_, array.columns);
    }
    if (length > longest_without_data) {
      if (array.kind == NamedArray::Kind::sparse || array.is_empty()) throw InputError(shown(name) + " must be dense");
      if (bytes_an_entry * static_cast<double>(length) > support::available_memory()) {
        throw ResourceError(shown(name) + " is too large to read with the memory that is free");
      }
    }
    std::vector<double> values(length);
    if (array.is_empty()) return values;
    array.for_each_nonzero([&](Index row, Index column, double value) {
      if (!is_row && column > 0) return;
      const bool is_open = value * infinity >= infinite_in_arrays;
      if (!is_open && !std::isfinite(value)) {
        throw InputError(fmt::format("{}({}) is {}", shown(name), row + column + 1, value));
      }
      values[row + column] = is_open ? infinity * support::no_limit : value;
    });
    return values;
  }

  void read_cost() {
    const NamedArray& cost = use(objective_.cost);
    n_ = has_entries(objective_.hessian) ? use(objective_.hessian).columns : cost.rows == 1 ? cost.columns : cost.rows;
    if (n_ == 0) throw InputError("its objective is empty, so the problem has no variables");
    if (has_entries(objective_.hessian)) require_shape(objective_.hessian, n_, n_);
    problem_.vectors[store::Dataset::p] = read_vector(objective_.cost, n_);
    if (objective_.cost == "q" && has("r")) problem_.facts.objective_constant = read_vector("r", 1)[0];
  }

  /// Tightens `sides` by the vector `name`, so that all vectors that limit a side hold. `side` is -1 for the lower
  /// side, 1 for the upper and 0 for both.
  void tighten(SideVectors& sides, std::string_view name, Index length, double side) {
    if (!has_entries(name)) return;
    const std::vector<double> values = read_vector(name, length, side);
    sides.resize(length);
    for (Index k = 0; k < length; ++k) {
      if (side <= 0) sides.lower[k] = std::max(sides.lower[k], values[k]);
      if (side >= 0) sides.upper[k] = std::min(sides.upper[k], values[k]);
    }
  }

  /// Adds a block of constraints, if the matrix and a side have entries. If the previous block has the same matrix, its
  /// sides are tightened instead.
  void add_block(std::string_view matrix, std::string_view lower, std::string_view upper) {
    if (!has_entries(matrix) || (!has_entries(lower) && !has_entries(upper))) return;
    const Index rows = use(matrix).rows;
    require_shape(matrix, rows, n_);
    if (blocks_.empty() || blocks_.back().matrix != matrix)
      blocks_.push_back({matrix, {}, matrix == "A" && lower == "l"});
    tighten(blocks_.back().sides, lower, rows, lower == upper ? 0 : -1);
    if (lower != upper) tighten(blocks_.back().sides, upper, rows, 1);
  }

  bool has_equalities_in_a() const {
    if (objective_.cost == "f" || has("Aeq")) return false;
    if (objective_.hessian == "P" || has("G") || has("C")) return true;
    throw InputError(fmt::format(
        "beside {} and {}, A and b could mean A x = b or A x <= b; call them Aeq and beq, or Aineq and bineq",
        shown(objective_.hessian), shown(objective_.cost)));
  }

  // Equalities come first, since an instance counts only the leading ones.
  void find_blocks() {
    const std::string_view two_sided = has("C") && (has("b") || !has_entries("A")) ? "C" : "A";
    const bool has_two_sides = has("l") && has("u");
    const bool has_b = has_entries("A") && has_entries("b");
    const bool has_l_and_u = has_two_sides && two_sided == "A" && (has_entries("l") || has_entries("u"));
    if (std::ranges::count(std::array{has_b, has_l_and_u, has_entries("lbA") || has_entries("ubA")}, true) > 1) {
      throw InputError("A has more than one of b, l and u, and lbA and ubA for its sides; call bounds lb and ub");
    }
    add_block("Aeq", "beq", "beq");
    if (has_b) add_block("A", has_equalities_in_a() ? "b" : "", "b");
    if (has_two_sides) add_block(two_sided, "l", "u");
    add_block("A", "lbA", "ubA");
    add_block("Aineq", "", "bineq");
    add_block("G", "h_l", "h_u");
    add_block("G", "", "h");
  }

  void read_bounds() {
    bounds_.resize(n_);
    for (const std::string_view name : lower_bound_names) tighten(bounds_, name, n_, -1);
    for (const std::string_view name : upper_bound_names) tighten(bounds_, name, n_, 1);
  }

  void refuse_if_unused(std::string_view name) const {
    if (!has_entries(name) || used_.contains(key(name))) return;
    if (name == "A" && has("l") != has("u")) {
      throw InputError(fmt::format("it has no variable {}; qpbenchmark's files have P, q, r, A, l and u",
                                   shown(has("l") ? "u" : "l")));
    }
    throw InputError(fmt::format(
        "{} lacks its {}: A goes with b, l and u, or lbA and ubA; Aeq with beq; Aineq with bineq; and G with h, or h_l "
        "and h_u",
        shown(name), name[0] == 'A' || name == "G" ? "sides" : "matrix"));
  }

  void check_unused_arrays() {
    for (const std::string_view name : constraint_names) refuse_if_unused(name);
    if (objective_.hessian == "P") {
      for (const std::string_view name : {"G", "h", "l", "u"}) refuse_if_unused(name);
    }
    std::vector<std::string> unused;
    for (const auto& [name, array] : arrays_) {
      const std::string_view field = std::string_view(name).substr(name.find('.') + 1);
      const bool is_text = array.kind == NamedArray::Kind::text && field.find("sense") == std::string_view::npos;
      const bool is_harmless =
          is_text || array.is_empty() || is_among(field, harmless_names) || name.starts_with("options.");
      if (!is_harmless && !used_.contains(name)) unused.push_back(name);
    }
    if (unused.empty()) return;
    problem_.warnings.push_back("these are no part of the problem's layout, and are left out: " + join_names(unused));
  }

  support::SparseRows read_matrix(std::string_view name, Listing listing, bool may_be_upper_triangle = false) {
    const std::string source = shown(name);
    const auto subject = [&](const ListedEntry& entry) {
      return fmt::format("{}({}, {})", source, entry.row + 1, entry.column + 1);
    };
    EntryList entries;
    use(name).for_each_nonzero([&](Index row, Index column, double value) {
      if (!std::isfinite(value)) throw InputError(fmt::format("{} is {}", subject({row, column, value}), value));
      may_be_upper_triangle = may_be_upper_triangle && row <= column;
      entries.add({row, column, value}, source);
    });
    return entries.compress(use(name).rows, may_be_upper_triangle ? Listing::one_triangle : listing, subject,
                            problem_.warnings);
  }

  void read_hessian() {
    const bool is_for_piqp = objective_.hessian == "P" && objective_.cost == "c";  // PIQP reads the upper triangle.
    problem_.Q.shape_evenly(n_, 0);
    if (has_entries(objective_.hessian))
      problem_.Q = read_matrix(objective_.hessian, Listing::both_triangles, is_for_piqp);
  }

  /// If the last n rows are the identity, turns them into bounds.
  void move_identity_to_bounds(support::SparseRows& rows, SideVectors& sides) {
    const Index first = rows.rows() - n_;
    for (Index j = 0; j < n_; ++j) {
      if (first < 0 || rows.row(first + j).size() != 1 || rows.at(first + j, j) != 1) return;
    }
    for (Index j = 0; j < n_; ++j) {
      bounds_.lower[j] = std::max(bounds_.lower[j], sides.lower[first + j]);
      bounds_.upper[j] = std::min(bounds_.upper[j], sides.upper[first + j]);
    }
    sides.resize(first);
    rows.starts.resize(first + 1);
    rows.resize_entries(rows.entries());
  }

  void read_blocks() {
    SideVectors all;
    for (Block& block : blocks_) {
      support::SparseRows rows = read_matrix(block.matrix, Listing::general);
      if (block.may_hold_bounds) move_identity_to_bounds(rows, block.sides);
      all.lower.insert(all.lower.end(), block.sides.lower.begin(), block.sides.lower.end());
      all.upper.insert(all.upper.end(), block.sides.upper.begin(), block.sides.upper.end());
      if (problem_.A.rows() == 0) {
        problem_.A = std::move(rows);
      } else {
        for (Index i = 0; i < rows.rows(); ++i) problem_.A.append_row(rows, i);
      }
    }
    problem_.set_row_sides(std::move(all.lower), std::move(all.upper));
  }

  const NamedArrays& arrays_;
  ObjectiveNames objective_;
  std::set<std::string> used_;
  Index n_ = 0;
  Index sequence_length_ = 1;
  std::vector<Block> blocks_;
  SideVectors bounds_;
  Imported problem_;
};

}  // namespace

bool is_known_array_name(std::string_view name) {
  return is_among(name, hessian_names) || is_among(name, cost_names) || is_among(name, lower_bound_names) ||
         is_among(name, upper_bound_names) || is_among(name, constraint_names) || is_among(name, common_names) ||
         is_among(name, integer_names);
}

Imported build_problem(const NamedArrays& arrays) { return ArrayProblem(arrays).read(); }

Imported run_with_source_name(const std::string& source, const std::function<Imported()>& read) {
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(source + ": " + error.what());
  } catch (const ResourceError& error) {
    throw ResourceError(source + ": " + error.what());
  }
}

}  // namespace qpforge::detail::formats
