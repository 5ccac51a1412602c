#include "support/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <cstring>
#include <random>
#include <stdexcept>

namespace crosspoint::support {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view draft_suffix = ".crosspoint-draft";
constexpr std::size_t buffer_bytes = 1U << 16;

// /dev/stdout may lead to a regular file, which holds other output too.
bool is_stream(const fs::path& path) {
    std::error_code ignored;
    return fs::is_other(path, ignored) || path == "/dev/stdout" || path == "/dev/stderr" ||
           path.parent_path() == "/dev/fd";
}

bool move_into_place(const fs::path& draft, const fs::path& file, bool replace) {
    if (!replace) {
        if (link(draft.c_str(), file.c_str()) == 0 || errno == EEXIST) return true;
        if (errno != EPERM && errno != ENOTSUP) return false;
        if (fs::exists(file)) return true;  // The file system has no hard links.
    }
    return rename(draft.c_str(), file.c_str()) == 0;
}

}  // namespace

output_file::output_file(fs::path path) : path_(std::move(path)), target_(path_) {
    if (is_stream(path_)) {
        out_ = descriptor(open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
        if (out_.number() < 0) fail_to("write", path_, errno);
        return;
    }
    std::error_code error;
    if (fs::is_symlink(path_, error)) {
        target_ = fs::weakly_canonical(path_, error);
        if (error) fail_to("write", path_, error.value());
    }
    struct stat old {};
    const bool exists = stat(target_.c_str(), &old) == 0;
    if (exists && S_ISDIR(old.st_mode)) fail_to("write", path_, EISDIR);
    // By its mode, since in a shared folder one user replaces the files of another.
    if (exists && (old.st_mode & S_IWUSR) == 0) fail_to("write", path_, EACCES);
    open_draft();
    if (exists) fchmod(out_.number(), old.st_mode & ACCESSPERMS);
}

output_file::~output_file() {
    if (!draft_.empty()) unlink(draft_.c_str());
}

void output_file::open_draft() {
    draft_ = draft_in(target_.parent_path());
    out_ = descriptor(open(draft_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (out_.number() < 0) fail_to("write", path_, errno);
}

void output_file::write(std::string_view text) {
    pending_ += text;
    if (pending_.size() >= buffer_bytes) flush();
}

void output_file::flush() {
    if (!out_.write_all(pending_)) fail_to("write", path_, errno);
    pending_.clear();
}

void output_file::commit() {
    publish(true);
}

void output_file::commit_if_absent() {
    publish(false);
}

void output_file::publish(bool replace) {
    constexpr int most_attempts = 8;
    flush();
    for (int attempt = 1; !draft_.empty(); ++attempt) {
        if (fsync(out_.number()) == 0 && move_into_place(draft_, target_, replace)) return;
        if (errno != ENOENT || attempt == most_attempts) fail_to("write", path_, errno);
        // Another process took the draft for a dead one's and removed it, but it is still open.
        const descriptor removed = std::move(out_);
        open_draft();
        struct stat facts {};
        if (fstat(removed.number(), &facts) == 0)
            fchmod(out_.number(), facts.st_mode & ACCESSPERMS);
        if (lseek(removed.number(), 0, SEEK_SET) != 0) fail_to("write", path_, errno);
        while (const ssize_t count = removed.read_some(pending_)) {
            if (count < 0) fail_to("write", path_, errno);
            flush();
        }
    }
}

void write_whole(const fs::path& file, std::string_view text) {
    output_file out(file);
    out.write(text);
    out.commit();
}

// Random, since processes on several machines can have the same id.
fs::path draft_in(const fs::path& folder) {
    return folder / fmt::format(".{:08x}{}", std::random_device()(), draft_suffix);
}

void remove_drafts(const fs::path& folder) {
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
        if (entry.path().string().ends_with(draft_suffix)) fs::remove(entry.path(), ignored);
    }
}

void fail_to(std::string_view action, const fs::path& file, int error) {
    throw std::runtime_error(
        fmt::format("cannot {} {}: {}", action, file.string(), std::strerror(error)));
}

}  // namespace crosspoint::support
