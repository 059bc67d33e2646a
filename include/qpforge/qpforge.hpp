#pragma once

// The whole library.
#include "qpforge/errors.hpp"
#include "qpforge/generate.hpp"
#include "qpforge/load.hpp"
#include "qpforge/solve.hpp"
#include "qpforge/verify.hpp"
#include "qpforge/write.hpp"
