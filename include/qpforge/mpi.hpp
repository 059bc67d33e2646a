#pragma once

// A library built with -DQPFORGE_MPI=OFF lacks the calls that take a communicator. Its CMake target then defines
// QPFORGE_NO_MPI.
#ifndef QPFORGE_NO_MPI
#include <mpi.h>
#endif
