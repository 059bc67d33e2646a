#pragma once

#include <mpi.h>

#include <memory>
#include <string>

#include "parallel/transport.hpp"

namespace qpforge::detail::parallel {

/// Makes a transport on a duplicate of `ranks`, so that our messages never meet the caller's. A failed MPI call throws
/// ResourceError.
std::unique_ptr<Transport> make_transport(MPI_Comm ranks);

std::string name_of_mpi_library();

}  // namespace qpforge::detail::parallel
