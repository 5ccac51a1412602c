#pragma once

#include <nlohmann/json_fwd.hpp>

#include <filesystem>

namespace crosspoint::explore {

/// A study, as docs/studies.md describes it, with its fields and their types checked. Each section,
/// claim and printed table gains its `origin`, "FILE:LINE". Throws std::invalid_argument.
nlohmann::ordered_json read_study(const std::filesystem::path& toml_file);

}  // namespace crosspoint::explore
