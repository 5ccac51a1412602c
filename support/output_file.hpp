#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "support/descriptor.hpp"

/// Files that a crash, a kill or a full disk leaves whole or as they were, never half written.
/// Several processes may write at once. Errors are std::runtime_error, with the file and the cause.
namespace crosspoint::support {

/// Writes to a draft beside the file, which takes its place at `commit` and is otherwise removed.
/// A pipe or a device is written to directly. A file that is read-only is refused.
class output_file {
public:
    explicit output_file(std::filesystem::path path);
    output_file(const output_file&) = delete;
    output_file& operator=(const output_file&) = delete;
    ~output_file();

    void write(std::string_view text);
    void commit();
    /// Leaves a file that exists alone: of several writers, the first wins.
    void commit_if_absent();

private:
    void open_draft();
    void flush();
    void publish(bool replace);

    std::filesystem::path path_;
    std::filesystem::path target_;  // Where a symbolic link leads.
    std::filesystem::path draft_;   // Empty for a pipe or a device.
    descriptor out_{-1};
    std::string pending_;
};

void write_whole(const std::filesystem::path& file, std::string_view text);

/// An unused name in `folder`, of the kind that `remove_drafts` removes.
std::filesystem::path draft_in(const std::filesystem::path& folder);

/// Removes what killed writers left behind in `folder`.
void remove_drafts(const std::filesystem::path& folder);

/// Throws "cannot ACTION FILE: cause", for an errno.
[[noreturn]] void fail_to(std::string_view action, const std::filesystem::path& file, int error);

}  // namespace crosspoint::support
