#include "library/in_memory_rows.hpp"

#include <fmt/format.h>

#include "plant/resolve.hpp"
#include "qpforge/errors.hpp"
#include "support/memory.hpp"
#include "support/units.hpp"

namespace qpforge::detail::library {
namespace {

void require_memory_for(std::string_view what, double bytes) {
  if (bytes < 1e8) return;  // So little memory is not worth asking the system about.
  if (const double available = support::available_memory(); bytes > available) {
    throw ResourceError(fmt::format("{} needs {} of memory, and {} is free", what, support::format_bytes(bytes),
                                    support::format_bytes(available)));
  }
}

assembly::Forecast require_affordable_size(const assembly::SizedFamily& family) {
  require_memory_for("this recipe", family.size.memory_bytes - family.size.held_bytes);
  return family.size;
}

/// Copies batches of rows, in order, into a matrix that was allocated at its final size, and into vectors.
class RowCollector {
 public:
  RowCollector(const AllocateMatrix& allocate, Index rows, Index columns, Index entries)
      : matrix_(allocate(rows, columns, entries)), all_rows_(rows) {
    prefer_huge_pages(matrix_.values, entries);
    std::visit([&](auto* indices) { prefer_huge_pages(indices, entries); }, matrix_.columns);
    std::visit([&](auto* offsets) { prefer_huge_pages(offsets, rows); }, matrix_.offsets);
    set_offset();
  }

  /// Appends entries to the row that is being built.
  void add_entries(const families::SparseRows& part) {
    std::visit([&](auto* columns) { std::copy_n(part.columns.data(), part.entries(), columns + entries_); },
               matrix_.columns);
    std::copy_n(part.values.data(), part.entries(), matrix_.values + entries_);
    entries_ += part.entries();
  }
  /// Copies a batch's part of a vector. It must be called before the rows of that batch are ended or added.
  void add_vector(const support::Numbers& part, Vector& whole) const {
    if (part.empty()) return;
    if (whole.size() != all_rows_) {
      whole.resize(all_rows_);
      prefer_huge_pages(whole.data(), all_rows_);
    }
    std::copy_n(part.data(), part.size(), whole.data() + rows_);
  }
  void end_row() {
    ++rows_;
    set_offset();
  }
  void add_rows(const families::SparseRows& part) {
    std::visit(
        [&, before = entries_](auto* offsets) {
          std::transform(part.starts.begin(), part.starts.end(), offsets + rows_,
                         [before](Index start) { return before + start; });
        },
        matrix_.offsets);
    rows_ += part.rows();
    add_entries(part);
  }

 private:
  template <class Entry>
  static void prefer_huge_pages(Entry* array, Index count) {
    support::prefer_huge_pages(array, count * sizeof(Entry));
  }
  void set_offset() const {
    std::visit([&](auto* offsets) { offsets[rows_] = entries_; }, matrix_.offsets);
  }

  MatrixArrays matrix_;
  Index all_rows_;
  Index rows_ = 0;
  Index entries_ = 0;
};

}  // namespace

InMemoryRows::InMemoryRows(const Recipe& recipe, std::function<void()> between_batches)
    : InMemoryRows(assembly::SizedFamily(plant::resolve(recipe)), std::move(between_batches)) {}

InMemoryRows::InMemoryRows(assembly::SizedFamily family, std::function<void()> between_batches)
    : size_(require_affordable_size(family)),
      problem_(std::move(family)),
      between_batches_(std::move(between_batches)) {}

std::vector<families::Segment> InMemoryRows::segments_of(bool of_q, Range rows) const {
  const Index whole = of_q ? size_.n : size_.m;
  if (rows.begin < 0 || rows.end < rows.begin || rows.end > whole) {
    throw InputError(
        fmt::format("rows {} to {} are not within the {} rows of {}", rows.begin, rows.end, whole, of_q ? "Q" : "A"));
  }
  std::vector<families::Segment> parts;
  for (families::Segment part : problem_.segments()) {
    if ((part.kind == families::Segment::Kind::variables) != of_q) continue;
    const bool is_dense = part.kind == families::Segment::Kind::dense_row;
    if (!is_dense) part.items = {std::max(part.items.begin, rows.begin), std::min(part.items.end, rows.end)};
    if (is_dense ? rows.contains(part.row) : !part.items.empty()) parts.push_back(part);
  }
  return parts;
}

template <class Use>
void InMemoryRows::for_each_batch(const families::Segment& part, Use use) {
  for (Index first = part.items.begin; first < part.items.end; first += part.batch) {
    use(Range{first, std::min(first + part.batch, part.items.end)});
    between_batches_();
  }
}

Index InMemoryRows::count_entries(const std::vector<families::Segment>& parts, Range rows, double typical_length) {
  // The memory is first checked against the forecast, since counting too many entries would itself take long.
  const auto require = [&](double entries) {
    require_memory_for("this range of rows", 16 * entries + 64 * static_cast<double>(rows.size()));
  };
  double dense_entries = 0;
  for (const families::Segment& part : parts) {
    if (part.kind == families::Segment::Kind::dense_row) dense_entries += static_cast<double>(part.items.size());
  }
  require(std::max(typical_length * static_cast<double>(rows.size()), dense_entries));
  Index entries = 0;
  for (const families::Segment& part : parts) {
    for_each_batch(part, [&](Range items) { entries += problem_.count(part, items); });
  }
  require(static_cast<double>(entries));
  return entries;
}

void InMemoryRows::fill_variables(Range rows, const AllocateMatrix& allocate, VariableRows& out) {
  const std::vector<families::Segment> parts = segments_of(true, rows);
  const Index entries = count_entries(parts, rows, size_.nnz_q / static_cast<double>(size_.n));
  RowCollector collector(allocate, rows.size(), size_.n, entries);
  support::ExactSum objective;
  support::ExactSum constant;
  for (const families::Segment& part : parts) {
    for_each_batch(part, [&](Range items) {
      problem_.fill(part, items, batch_);
      for (const auto& [from, to] : {std::pair{&batch_.p, &out.p},
                                     {&batch_.lb, &out.lb},
                                     {&batch_.ub, &out.ub},
                                     {&batch_.eigenvalues, &out.eigenvalues},
                                     {&batch_.x, &out.x},
                                     {&batch_.z, &out.z},
                                     {&batch_.ray, &out.ray}}) {
        collector.add_vector(*from, *to);
      }
      collector.add_rows(batch_.matrix);
      objective.add(batch_.sum);
      constant.add(batch_.objective_constant);
    });
  }
  out.objective_constant = constant.value();
  objective.add(out.objective_constant);
  out.objective = objective.value();
}

void InMemoryRows::fill_constraints(Range rows, const AllocateMatrix& allocate, ConstraintRows& out) {
  const std::vector<families::Segment> parts = segments_of(false, rows);
  const Index entries = count_entries(parts, rows, size_.nnz_a / static_cast<double>(std::max<Index>(size_.m, 1)));
  RowCollector collector(allocate, rows.size(), size_.n, entries);
  const auto add_vectors = [&] {
    collector.add_vector(batch_.b, out.b);
    collector.add_vector(batch_.b_lower, out.b_lower);
    collector.add_vector(batch_.lambda, out.lambda);
    collector.add_vector(batch_.ray, out.ray);
  };
  for (const families::Segment& part : parts) {
    if (part.kind == families::Segment::Kind::constraints) {
      for_each_batch(part, [&](Range items) {
        problem_.fill(part, items, batch_);
        add_vectors();
        collector.add_rows(batch_.matrix);
      });
      continue;
    }
    support::ExactSum product;
    for_each_batch(part, [&](Range items) {
      problem_.fill(part, items, batch_);
      collector.add_entries(batch_.matrix);
      product.add(batch_.sum);
    });
    problem_.finish_dense_row(part, product, batch_);
    add_vectors();
    collector.end_row();
  }
}

}  // namespace qpforge::detail::library
