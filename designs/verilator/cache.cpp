#include "designs/verilator/cache.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <pwd.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <random>
#include <sstream>

#define XXH_INLINE_ALL
#define XXH_NO_XXH3
#include <xxhash.h>

#include "support/output_file.hpp"

namespace crosspoint::designs {
namespace {

namespace fs = std::filesystem;

std::invalid_argument unusable_cache(const std::string& cause) {
    return std::invalid_argument(
        fmt::format("cannot use the cache {}: {}. Set CROSSPOINT_CACHE to a folder of yours",
                    cache_folder().string(), cause));
}

fs::path created_folder(const fs::path& path) {
    std::error_code error;
    fs::create_directories(path, error);
    if (error) throw unusable_cache(error.message());
    return path;
}

/// Removes what killed builds left, and builds that edits have outdated. Whatever another process
/// may be using is younger.
void remove_stale(const fs::path& entry) {
    const auto too_old = fs::file_time_type::clock::now() - std::chrono::hours{24};
    std::error_code error;
    for (const fs::directory_entry& each : fs::directory_iterator{entry, error}) {
        if (each.last_write_time(error) < too_old && !error) fs::remove_all(each, error);
    }
}

}  // namespace

fs::path path_in_environment(const char* name) {
    const char* value = std::getenv(name);
    // The tools run in other folders.
    return value != nullptr && *value != '\0' ? fs::absolute(value) : fs::path{};
}

fs::path cache_folder() {
    if (fs::path own = path_in_environment("CROSSPOINT_CACHE"); !own.empty()) return own;
    if (fs::path all = path_in_environment("XDG_CACHE_HOME"); !all.empty())
        return all / "crosspoint";
    fs::path home = path_in_environment("HOME");
    if (const passwd* user = home.empty() ? getpwuid(getuid()) : nullptr) home = user->pw_dir;
    return fs::absolute(home / ".cache" / "crosspoint");
}

std::string fingerprint(std::string_view text) {
    return fmt::format("{:016x}", XXH64(text.data(), text.size(), 0));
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

fs::path keep_generated(const std::string& name, std::string_view text) {
    fs::path file = created_folder(cache_folder() / "generated" / fingerprint(text)) / name;
    if (read_bytes(file) != text) support::write_whole(file, text);
    return file;
}

std::string remembered(std::string_view kind, const std::string& inputs,
                       const std::function<std::string()>& make) {
    const fs::path file = cache_folder() / kind / fingerprint(inputs);
    // The first line tells a whole entry from a damaged one.
    std::string stored = read_bytes(file);
    const std::size_t start = stored.find('\n') + 1;
    if (stored.starts_with(fingerprint(std::string_view{stored}.substr(start)) + '\n')) {
        return stored.erase(0, start);
    }
    std::string made = make();
    try {
        fs::create_directories(file.parent_path());
        support::write_whole(file, fingerprint(made) + '\n' + made);
    } catch (const std::runtime_error&) {
        return made;  // A cache that is full or read-only costs only time.
    }
    return made;
}

std::vector<fs::path> builds_of(const std::string& entry) {
    std::vector<fs::path> builds;
    std::error_code ignored;
    for (const fs::directory_entry& each :
         fs::directory_iterator{cache_folder() / entry, ignored}) {
        if (!each.path().filename().string().starts_with("draft-")) builds.push_back(each);
    }
    return builds;
}

build_draft::build_draft(const std::string& entry) {
    const fs::path parent = created_folder(cache_folder() / entry);
    lock_ = open(parent.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    while (lock_ >= 0 && flock(lock_, LOCK_EX) != 0 && errno == EINTR) {
    }
    std::random_device random;
    folder_ = parent / fmt::format("draft-{:08x}{:08x}", random(), random());
    std::error_code error;
    if (!fs::create_directory(folder_, error)) {
        if (lock_ >= 0) close(lock_);
        throw unusable_cache(error.message());
    }
}

build_draft::~build_draft() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
    if (lock_ < 0) return;
    flock(lock_, LOCK_UN);
    close(lock_);
}

fs::path build_draft::publish(const std::string& name,
                              const std::vector<std::string>& files) const {
    const fs::path result = created_folder(folder_ / "result");
    for (const std::string& file : files) fs::rename(folder_ / file, result / file);
    remove_stale(folder_.parent_path());
    fs::path target = folder_.parent_path() / name;
    const auto is_complete = [&] {
        return std::all_of(files.begin(), files.end(),
                           [&](const std::string& file) { return fs::exists(target / file); });
    };
    std::error_code error;
    fs::rename(result, target, error);
    // Either another process was first, or somebody has deleted a part of an older build.
    for (auto file = files.begin(); error && file != files.end() && !is_complete(); ++file) {
        std::error_code ignored;
        fs::rename(result / *file, target / *file, ignored);
    }
    if (!is_complete()) throw unusable_cache(error.message());
    return target;
}

void build_draft::require_room() const {
    // Tools remove their own large files when they fail, so a little room proves nothing.
    const fs::path probe = folder_ / "room";
    const std::array<char, 1 << 16> zeros{};
    errno = 0;
    std::ofstream file{probe, std::ios::binary};
    for (int i = 0; i < 64 && file; ++i) file.write(zeros.data(), zeros.size());
    file.close();
    const int cause = errno;
    std::error_code ignored;
    fs::remove(probe, ignored);
    if (!file) throw unusable_cache(cause != 0 ? std::strerror(cause) : "it cannot be written");
}

}  // namespace crosspoint::designs
