#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <string>

namespace crosspoint::explore {

/// An empty folder, which is removed again with this object.
class scratch_folder {
public:
    scratch_folder()
        : path_((std::filesystem::temp_directory_path() / "crosspoint-XXXXXX").string()) {
        if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot create " + path_);
    }
    scratch_folder(const scratch_folder&) = delete;
    scratch_folder& operator=(const scratch_folder&) = delete;
    ~scratch_folder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    std::string operator/(const std::string& name) const { return path_ + '/' + name; }

    [[nodiscard]] std::string read(const std::string& name) const {
        std::ifstream file(*this / name);
        return {std::istreambuf_iterator<char>(file), {}};
    }
    /// Returns the file's path.
    std::string write(const std::string& name, const std::string& text) {
        std::ofstream(*this / name) << text;
        return *this / name;
    }

private:
    std::string path_;
};

}  // namespace crosspoint::explore
