#pragma once

#include "assembly/forecast.hpp"
#include "parallel/communicator.hpp"
#include "qpforge/write.hpp"

// These checks refuse a run before it writes anything. The checks of memory and disk need only the forecast, are not
// collective, and throw ResourceError.
namespace qpforge::detail::generate {

void refuse_to_overwrite_inputs(const Recipe& recipe, const std::filesystem::path& output);
/// Throws InputError unless all ranks resolved the same recipe. Each rank reads a user's problem itself, and a node may
/// have another file of that name. The call is collective.
void require_one_recipe(const std::string& recipe, const parallel::Communicator& world);
void check_generation_memory(const assembly::Forecast& forecast, const parallel::Communicator& world);
void check_verification_memory(const assembly::Forecast& forecast, const parallel::Communicator& world);
void check_disk(const assembly::Forecast& forecast, const std::filesystem::path& output,
                const parallel::Communicator& world, const GenerateFileOptions& options);

}  // namespace qpforge::detail::generate
