#include "model/model.hpp"

#include "model/planted.hpp"

namespace qpforge::detail::model {
namespace {

void clear_vectors(Block& block) {
  for (support::Numbers* vector :
       {&block.p, &block.x, &block.z, &block.lb, &block.ub, &block.eigenvalues, &block.b, &block.lambda, &block.ray})
    vector->clear();
  block.sum = {};
}

/// Some tenths of a second of work.
Index slice_for(Index block, double entries_an_item) {
  return block * std::max<Index>(1, static_cast<Index>(2e7 / (static_cast<double>(block) * (entries_an_item + 5))));
}

}  // namespace

struct Model::Parts : Planted {
  explicit Parts(const Recipe& given)
      : Planted(given), curvature(curvature_of(recipe, stationarity())), outline(outline_of(*this, curvature)) {}

  /// p = -(Qx + Aᵀλ + z).
  void fill_variables(Range variables, Block& block) {
    const support::IdList ids = support::ids_of(variables);
    curvature.rows->fill(variables, block.matrix);
    block.x = x.at(ids);
    if (outline.has_eigenvalues) block.eigenvalues = curvature.eigenvalues(ids);
    block.p = constraints.transposed_product(ids, [this](support::Ids rows) { return roles.multipliers(rows); });
    if (outline.has_bounds) {
      bounds.fill(variables, block);
      for (Index k = 0; k < variables.size(); ++k) block.p[k] += block.z[k];
    }
    support::Numbers terms = block.matrix.times(x.at);
    support::for_each_lane(variables.size(), [cost = scaling.cost(), point = block.x.data(), p = block.p.data(),
                                              term = terms.data()](Index k) {
      const double gradient = term[k];
      p[k] = 0.0 - (gradient + p[k]);
      term[k] = cost * point[k] * (gradient / 2 + p[k]);
    });
    block.sum.add_all(terms);
    certificate.apply_to_variables(variables, block);
    scaling.apply_to_variables(variables, block);
    if (recipe.infinity) replace_infinities(block, *recipe.infinity);
  }

  /// b = Ax + slack. The block's b holds Ax.
  void finish_rows(Range rows, support::Ids ids, double least_slack, Block& block) const {
    const support::Numbers slacks = roles.slacks(ids);
    for (Index k = 0; k < rows.size(); ++k) block.b[k] += slacks[k] > 0 ? std::max(slacks[k], least_slack) : 0.0;
    block.lambda = roles.multipliers(ids);
    certificate.apply_to_rows(ids, block);
    scaling.apply_to_rows(rows, block);
  }

  void fill_rows(Range rows, Block& block) const {
    const support::IdList ids = constraints.unshuffled(rows);
    block.matrix = constraints.sparse().rows(ids);
    block.b = block.matrix.times(x.at);
    finish_rows(rows, ids, 0, block);
  }

  void fill_dense_part(Index row, Range columns, Block& block) const {
    block.matrix.starts = {0, columns.size()};
    block.matrix.columns = support::ids_of(columns);
    block.matrix.values = constraints.dense().entries(row, block.matrix.columns);
    support::Numbers terms = x.at(block.matrix.columns);
    for (Index k = 0; k < columns.size(); ++k) terms[k] *= block.matrix.values[k];
    block.sum.add_all(terms);
    scaling.apply_to_rows({row, row + 1}, block);
  }

  Curvature curvature;
  Outline outline;
};

Model::Model(const Recipe& recipe) : parts_(std::make_unique<Parts>(recipe)) {}

Model::~Model() = default;

const Outline& Model::outline() const { return parts_->outline; }

std::vector<Stretch> Model::stretches() const {
  using Kind = Stretch::Kind;
  const Index n = outline().n;
  const Constraints& constraints = parts_->constraints;
  std::vector<Stretch> all;
  std::vector<Index> ends = parts_->curvature.cuts;
  ends.push_back(n);
  const Index block = parts_->curvature.block;
  for (Index begin = 0; const Index end : ends) {
    if (end > begin)
      all.push_back({Kind::variables, {begin, end}, 0, block, slice_for(block, parts_->curvature.work_a_row)});
    begin = end;
  }
  for (const Range rows : constraints.stretches()) {
    all.push_back({Kind::constraints, rows, 0, constraints.block(),
                   slice_for(constraints.block(), constraints.sparse().bounds().longest_row)});
  }
  for (Index row = constraints.dense().rows().begin; row < outline().m; ++row) {
    all.push_back({Kind::dense_row, {0, n}, row, 16384, slice_for(16384, 1)});
  }
  return all;
}

Index Model::count(const Stretch& stretch, Range items) {
  if (stretch.kind == Stretch::Kind::dense_row) return items.size();
  Index entries = 0;
  for (Index first = items.begin; first < items.end; first += stretch.block) {
    const Range part{first, std::min(first + stretch.block, items.end)};
    entries += stretch.kind == Stretch::Kind::variables
                   ? parts_->curvature.rows->count(part)
                   : parts_->constraints.sparse().count(parts_->constraints.unshuffled(part));
  }
  return entries;
}

void Model::fill(const Stretch& stretch, Range items, Block& block) {
  clear_vectors(block);
  if (items.empty()) return block.matrix.clear();
  if (stretch.kind == Stretch::Kind::variables) return parts_->fill_variables(items, block);
  if (stretch.kind == Stretch::Kind::constraints) return parts_->fill_rows(items, block);
  parts_->fill_dense_part(stretch.row, items, block);
}

void Model::finish_dense_row(const Stretch& stretch, const support::ExactSum& product, Block& block) {
  const Range row{stretch.row, stretch.row + 1};
  const double sum = product.value();
  clear_vectors(block);
  block.matrix.clear();
  block.b.assign(1, sum);
  parts_->finish_rows(row, support::ids_of(row), parts_->least_dense_slack(), block);
}

}  // namespace qpforge::detail::model
