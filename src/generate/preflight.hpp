#pragma once

#include "model/forecast.hpp"
#include "parallel/communicator.hpp"
#include "qpforge/write.hpp"

// Refusals that need only the forecast, and so come at once. None is collective; all throw ResourceError.
namespace qpforge {

void check_generation_memory(const Forecast& forecast, const Communicator& world);
void check_verification_memory(const Forecast& forecast, const Communicator& world);
void check_disk(const Forecast& forecast, const std::filesystem::path& output, const Communicator& world,
                const GenerateFileOptions& options);

}  // namespace qpforge
