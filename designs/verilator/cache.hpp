#pragma once

#include <filesystem>
#include <string>
#include <string_view>

/// The folder in which compiled designs are kept: $CROSSPOINT_CACHE, or else `crosspoint` in the
/// user's cache folder. It may be deleted at any time, and many processes may share it.
namespace crosspoint::designs {

std::filesystem::path cache_folder();

/// Sixteen hexadecimal digits that stand for `text`.
std::string fingerprint(std::string_view text);

/// Empty if the file cannot be read.
std::string read_bytes(const std::filesystem::path& path);
/// Throws std::invalid_argument that names the file.
void write_bytes(const std::filesystem::path& path, std::string_view bytes);

/// One subfolder of the cache, which no other thread or process enters while this object lives.
class cache_entry {
public:
    explicit cache_entry(const std::string& name);
    ~cache_entry();
    cache_entry(const cache_entry&) = delete;
    cache_entry& operator=(const cache_entry&) = delete;

    [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
    /// Empties the entry, and returns a scratch folder in it that goes with this object.
    [[nodiscard]] std::filesystem::path start_afresh() const;

private:
    std::filesystem::path folder_;
    int lock_;
};

}  // namespace crosspoint::designs
