#pragma once

#include <nlohmann/json_fwd.hpp>

#include <filesystem>
#include <optional>

/// Reads back the JSON of a sweep's folder, which anything may have damaged since.
namespace crosspoint::explore {

/// Empty if there is no such file. Null if it is no JSON, or is larger, deeper or wider than any
/// that we write. Throws std::runtime_error if it cannot be read, or is a folder, pipe or device.
std::optional<nlohmann::ordered_json> read_stored_json(const std::filesystem::path& file);

/// Whether it has every field of a sweep.json, each in its form.
bool is_whole_manifest(const nlohmann::ordered_json& manifest);

/// The same for the record of a point, as far as tables and studies rely on it.
bool is_whole_record(const nlohmann::ordered_json& record);

}  // namespace crosspoint::explore
