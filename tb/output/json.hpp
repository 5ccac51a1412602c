#pragma once

#include <crosspoint/tb/result.hpp>

#include <nlohmann/json_fwd.hpp>

#include <string>

namespace crosspoint::tb {

inline constexpr int schema_version = 1;

/// The result as a document, for callers that add to it or embed it.
nlohmann::ordered_json to_json_document(const result& outcome);

/// Indented, with bytes that are not UTF-8 replaced, and a final newline.
std::string print_json(const nlohmann::ordered_json& document);

}  // namespace crosspoint::tb
