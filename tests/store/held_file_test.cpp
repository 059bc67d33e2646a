#include <unistd.h>

#include <filesystem>

#include "qpforge/qpforge.hpp"
#include "store/hdf5.hpp"
#include "support/catch.hpp"

using qpforge::detail::store::hdf5::Handle;

TEST_CASE("a file that the caller holds open through HDF5 is read as the caller sees it") {
  const auto path = std::filesystem::temp_directory_path() / ("qpforge-held-" + std::to_string(getpid()) + ".h5");
  const qpforge::Instance instance = qpforge::generate({.n = 20});
  const unsigned intent = GENERATE(as<unsigned>(), H5F_ACC_RDONLY, H5F_ACC_RDWR);
  const H5F_close_degree_t degree = GENERATE(H5F_CLOSE_DEFAULT, H5F_CLOSE_SEMI, H5F_CLOSE_STRONG);
  const bool locks = GENERATE(true, false);
  qpforge::write(instance, path, {.force = true});
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_fclose_degree(access, degree);
  H5Pset_file_locking(access, locks, true);
  Handle file(H5Fopen(path.c_str(), intent, access));
  const Handle costs(H5Dopen2(file, "/p", H5P_DEFAULT));
  REQUIRE(costs.is_open());
  if (degree == H5F_CLOSE_DEFAULT) file = Handle();  // The dataset alone keeps the file open.

  qpforge::Vector p = instance.problem.p;
  if (intent == H5F_ACC_RDWR) {
    p[3] = 42;
    REQUIRE(H5Dwrite(costs, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, p.data()) >= 0);
  }
  CHECK(qpforge::load(path).problem.p == p);
  CHECK(qpforge::verify(path).passed() == (intent == H5F_ACC_RDONLY));
  CHECK(H5Dget_storage_size(costs) == 160);
  std::filesystem::remove(path);
}
