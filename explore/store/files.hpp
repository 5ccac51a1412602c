#pragma once

#include <filesystem>
#include <string_view>

/// Files that a crash, a kill or a full disk leaves whole or absent, never half written.
namespace crosspoint::explore {

/// Replaces `file`. Throws std::runtime_error with the file and the cause, leaving it as it was.
void write_whole(const std::filesystem::path& file, std::string_view text);

}  // namespace crosspoint::explore
