#include "families/batch_formulas.hpp"

#include "support/catch.hpp"
#include "support/sparse_rows.hpp"

namespace qpforge::detail::families {

TEST_CASE("whole_quotient agrees with integer division beside every multiple") {
  for (const Index b : {Index{1}, Index{3}, Index{24}, Index{49}, Index{65537}, Index{999'999'999'989}}) {
    for (Index near = 1; near < Index{1} << 47; near = 3 * near + 1) {
      for (const Index a : {near / b * b, near / b * b + b - 1})
        REQUIRE(whole_quotient(static_cast<double>(a), static_cast<double>(b)) == static_cast<double>(Index{a / b}));
    }
  }
}

TEST_CASE("a run holds only consecutive ids, even where the last id suggests more") {
  const support::IdList ids{4, 5, 9, 7, 8, 9, 9, 11, 12, 13};
  const support::Numbers values = evaluate_by_runs(ids, [](Index id, Index count, double* out) {
    const Index taken = std::min<Index>(count, 3);
    for (Index k = 0; k < taken; ++k) out[k] = static_cast<double>(id + k);
    return taken;
  });
  REQUIRE(values == support::Numbers(ids.begin(), ids.end()));
}

TEST_CASE("rows on diagonals are multiplied rightly, also where one of them strays") {
  support::SparseRows matrix;
  support::Numbers expected;
  for (Index k = 0; k < 40; ++k) {
    const support::IdList columns{k, 1000 + (k == 7 ? 500 : k), 5000 + k, k == 9 ? 8000 : 9000};
    for (const Index column : columns) matrix.add(column, 2);
    matrix.end_row();
    expected.push_back(2 * static_cast<double>(columns[0] + columns[1] + columns[2] + columns[3]));
  }
  REQUIRE(matrix.times([](support::Ids ids) { return support::Numbers(ids.begin(), ids.end()); }) == expected);
}

}  // namespace qpforge::detail::families
