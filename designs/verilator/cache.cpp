#include "designs/verilator/cache.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <pwd.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <sstream>

namespace crosspoint::designs {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view scratch_name = "scratch";

fs::path from_environment(const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr ? value : "";
}

}  // namespace

fs::path cache_folder() {
    if (fs::path own = from_environment("CROSSPOINT_CACHE"); !own.empty()) return own;
    if (fs::path all = from_environment("XDG_CACHE_HOME"); !all.empty()) return all / "crosspoint";
    fs::path home = from_environment("HOME");
    if (const passwd* user = home.empty() ? getpwuid(getuid()) : nullptr) home = user->pw_dir;
    return home / ".cache" / "crosspoint";
}

std::string fingerprint(std::string_view text) {
    return fmt::format("{:016x}", std::hash<std::string_view>{}(text));
}

std::string read_bytes(const fs::path& path) {
    std::ostringstream bytes;
    bytes << std::ifstream{path, std::ios::binary}.rdbuf();
    return std::move(bytes).str();
}

void write_bytes(const fs::path& path, std::string_view bytes) {
    std::ofstream file{path, std::ios::binary};
    if (!(file << bytes).flush()) {
        throw std::invalid_argument(
            fmt::format("cannot write {}: {}", path.string(), std::strerror(errno)));
    }
}

cache_entry::cache_entry(const std::string& name) : folder_(fs::absolute(cache_folder()) / name) {
    std::error_code error;
    fs::create_directories(folder_, error);
    lock_ = error ? -1 : open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (lock_ < 0) {
        throw std::invalid_argument(fmt::format(
            "cannot use the cache {}: {}. Set CROSSPOINT_CACHE to a folder of yours",
            folder_.parent_path().string(), error ? error.message() : std::strerror(errno)));
    }
    while (flock(lock_, LOCK_EX) != 0 && errno == EINTR) {
    }
}

cache_entry::~cache_entry() {
    std::error_code ignored;
    fs::remove_all(folder_ / scratch_name, ignored);
    flock(lock_, LOCK_UN);
    close(lock_);
}

fs::path cache_entry::start_afresh() const {
    for (const fs::directory_entry& old : fs::directory_iterator{folder_}) fs::remove_all(old);
    fs::create_directory(folder_ / scratch_name);
    return folder_ / scratch_name;
}

}  // namespace crosspoint::designs
