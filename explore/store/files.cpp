#include "explore/store/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <random>
#include <stdexcept>

#include "explore/store/descriptor.hpp"

namespace crosspoint::explore {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view draft_suffix = ".crosspoint-draft";

[[noreturn]] void fail(std::string_view action, const fs::path& file, int error) {
    throw std::runtime_error(
        fmt::format("cannot {} {}: {}", action, file.string(), std::strerror(error)));
}

bool publish(const fs::path& draft, const fs::path& file, bool replace) {
    if (!replace) {
        if (link(draft.c_str(), file.c_str()) == 0 || errno == EEXIST) return true;
        if (errno != EPERM && errno != ENOTSUP) return false;
        if (fs::exists(file)) return true;  // The file system has no hard links.
    }
    return rename(draft.c_str(), file.c_str()) == 0;
}

// Returns the errno, or 0.
int try_to_write(const fs::path& file, std::string_view text, bool replace) {
    // Random, since processes on several machines can have the same id.
    const fs::path draft =
        file.parent_path() / fmt::format(".{:08x}{}", std::random_device()(), draft_suffix);
    const descriptor out(open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (out.number() < 0) return errno;
    const bool done =
        out.write_all(text) && fsync(out.number()) == 0 && publish(draft, file, replace);
    const int error = done ? 0 : errno;
    unlink(draft.c_str());
    return error;
}

void write_through_draft(const fs::path& file, std::string_view text, bool replace) {
    int error = ENOENT;
    // Another process may take the draft for a dead one's, and remove it.
    for (int attempt = 0; attempt < 8 && error == ENOENT; ++attempt) {
        error = try_to_write(file, text, replace);
    }
    if (error != 0) fail("write", file, error);
}

}  // namespace

void write_whole(const fs::path& file, std::string_view text) {
    std::error_code ignored;
    if (!fs::is_other(file, ignored)) {
        const fs::path target = fs::is_symlink(file, ignored) ? fs::weakly_canonical(file) : file;
        return write_through_draft(target, text, true);
    }
    // A pipe or a device is to be written to, not replaced.
    const descriptor out(open(file.c_str(), O_WRONLY | O_CLOEXEC));
    if (out.number() < 0 || !out.write_all(text)) fail("write", file, errno);
}

void write_if_absent(const fs::path& file, std::string_view text) {
    write_through_draft(file, text, false);
}

std::optional<std::string> read_whole(const fs::path& file) {
    const descriptor in(open(file.c_str(), O_RDONLY | O_CLOEXEC));
    if (in.number() < 0) {
        if (errno == ENOENT || errno == ENOTDIR) return std::nullopt;
        fail("read", file, errno);
    }
    std::string text;
    for (ssize_t count = 1; count != 0;) {
        count = in.read_some(text);
        if (count < 0) fail("read", file, errno);
    }
    return text;
}

void make_folder(const fs::path& folder) {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error) fail("create the folder", folder, error.value());
}

void remove_drafts(const fs::path& folder) {
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
        if (entry.path().string().ends_with(draft_suffix)) fs::remove(entry.path(), ignored);
    }
}

}  // namespace crosspoint::explore
