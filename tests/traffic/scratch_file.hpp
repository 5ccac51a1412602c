#pragma once

#include <gmock/gmock.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string>
#include <string_view>

namespace crosspoint::traffic {

/// A file with the given bytes, which is removed again with this object.
class scratch_file {
public:
    explicit scratch_file(std::string_view bytes, const std::string& suffix = ".csv") {
        static int made = 0;
        path_ = std::filesystem::temp_directory_path() /
                ("crosspoint-" + std::to_string(getpid()) + "-" + std::to_string(++made) + suffix);
        std::ofstream(path_, std::ios::binary) << bytes;
    }
    scratch_file(const scratch_file&) = delete;
    scratch_file& operator=(const scratch_file&) = delete;
    ~scratch_file() {
        std::error_code ignored;
        std::filesystem::remove(path_, ignored);
    }

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
};

/// Matches a callable that throws std::invalid_argument with `text` in its message.
inline auto is_refused_with(const std::string& text) {
    return testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(text));
}

}  // namespace crosspoint::traffic
