#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

/// The folder in which compiled designs are kept: $CROSSPOINT_CACHE, or else `crosspoint` in the
/// user's cache folder. It may be deleted at any time, and many processes may share it, on
/// any number of machines: a build gets its name by one rename, when it is complete, and is never
/// changed after that.
namespace crosspoint::designs {

/// An absolute path; empty if the variable is empty or not set.
std::filesystem::path path_in_environment(const char* name);

std::filesystem::path cache_folder();

/// Sixteen hexadecimal digits that stand for `text`: its XXH64, which is the same on any machine.
std::string fingerprint(std::string_view text);

/// Empty if the file cannot be read.
std::string read_bytes(const std::filesystem::path& path);
/// Throws std::invalid_argument that names the file.
void write_bytes(const std::filesystem::path& path, std::string_view bytes);

/// The path of a file with that name and text, which stays in the cache.
std::filesystem::path keep_generated(const std::string& name, std::string_view text);

/// What `make` returned for the same `inputs` before, if the cache has it; `make` is called if not.
std::string remembered(std::string_view kind, const std::string& inputs,
                       const std::function<std::string()>& make);

/// The complete builds in that subfolder of the cache.
std::vector<std::filesystem::path> builds_of(const std::string& entry);

/// A folder of a unique name to build in, which goes with the object. Where locks work, it waits
/// for any other draft of the entry, which may save the build; nothing else depends on them.
class build_draft {
public:
    explicit build_draft(const std::string& entry);
    ~build_draft();
    build_draft(const build_draft&) = delete;
    build_draft& operator=(const build_draft&) = delete;

    [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
    /// Makes a build called `name` of those files, unless there is one, and returns its folder.
    [[nodiscard]] std::filesystem::path publish(const std::string& name,
                                                const std::vector<std::string>& files) const;
    /// Throws if the disk is full, which a tool may show only by cutting its output short.
    void require_room() const;

private:
    std::filesystem::path folder_;
    int lock_ = -1;
};

}  // namespace crosspoint::designs
