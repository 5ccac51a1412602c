#include "explore/store/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <random>
#include <stdexcept>

namespace crosspoint::explore {
namespace {

bool write_all(int descriptor, std::string_view text) {
    while (!text.empty()) {
        const ssize_t written = write(descriptor, text.data(), text.size());
        if (written < 0 && errno != EINTR) return false;
        if (written > 0) text.remove_prefix(static_cast<std::size_t>(written));
    }
    return true;
}

}  // namespace

void write_whole(const std::filesystem::path& file, std::string_view text) {
    const std::string draft = fmt::format("{}.{:08x}.tmp", file.string(), std::random_device()());
    const int descriptor = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    const bool written = descriptor >= 0 && write_all(descriptor, text) && fsync(descriptor) == 0;
    const bool done = written && rename(draft.c_str(), file.c_str()) == 0;
    const int error = errno;
    if (descriptor >= 0) close(descriptor);
    if (done) return;
    unlink(draft.c_str());
    throw std::runtime_error(
        fmt::format("cannot write {}: {}", file.string(), std::strerror(error)));
}

}  // namespace crosspoint::explore
