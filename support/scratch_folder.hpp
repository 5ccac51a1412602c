#pragma once

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <string>

#include "support/output_file.hpp"

namespace crosspoint::support {

/// A new, private folder for temporary files, which is removed with this object.
class scratch_folder {
public:
    scratch_folder() {
        std::error_code error;
        const std::filesystem::path parent = std::filesystem::temp_directory_path(error);
        std::string name = (error ? "/tmp" : parent) / "crosspoint-XXXXXX";
        if (mkdtemp(name.data()) == nullptr)
            fail_to("create, in $TMPDIR or /tmp, the folder", name, errno);
        path_ = std::filesystem::absolute(name);
    }
    scratch_folder(const scratch_folder&) = delete;
    scratch_folder& operator=(const scratch_folder&) = delete;
    ~scratch_folder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
};

}  // namespace crosspoint::support
