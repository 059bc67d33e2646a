#pragma once

// Includes every header of the library.
#include "qpforge/check.hpp"
#include "qpforge/errors.hpp"
#include "qpforge/export.hpp"
#include "qpforge/generate.hpp"
#include "qpforge/info.hpp"
#include "qpforge/load.hpp"
#include "qpforge/plan.hpp"
#include "qpforge/plant.hpp"
#include "qpforge/solve.hpp"
#include "qpforge/suite.hpp"
#include "qpforge/verify.hpp"
#include "qpforge/write.hpp"
