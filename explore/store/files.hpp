#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

/// Files that a crash, a kill or a full disk leaves whole or absent, never half written. Several
/// processes may write at once. Errors are std::runtime_error, with the file and the cause.
namespace crosspoint::explore {

/// Replaces `file`, or leaves it as it was.
void write_whole(const std::filesystem::path& file, std::string_view text);

/// Leaves a file that exists alone: of several writers, the first wins.
void write_if_absent(const std::filesystem::path& file, std::string_view text);

/// Empty if there is no such file.
std::optional<std::string> read_whole(const std::filesystem::path& file);

void make_folder(const std::filesystem::path& folder);

/// Removes what killed writers left behind in `folder`.
void remove_drafts(const std::filesystem::path& folder);

}  // namespace crosspoint::explore
