#pragma once

#include <unistd.h>

#include <array>
#include <cerrno>
#include <string>
#include <string_view>
#include <utility>

namespace crosspoint::support {

/// Owns an open file or pipe. Failures leave their cause in errno.
class descriptor {
public:
    explicit descriptor(int number) : number_(number) {}
    descriptor(descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    descriptor& operator=(descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~descriptor() {
        if (number_ >= 0) close(number_);
    }

    [[nodiscard]] int number() const { return number_; }

    [[nodiscard]] bool write_all(std::string_view text) const {
        while (!text.empty()) {
            const ssize_t count = write(number_, text.data(), text.size());
            if (count < 0 && errno != EINTR) return false;
            if (count > 0) text.remove_prefix(count);
        }
        return true;
    }

    /// Appends what one read gives, and returns its length: 0 at the end, negative on failure.
    ssize_t read_some(std::string& into) const {
        std::array<char, 1 << 16> bytes;
        ssize_t count = 0;
        do {
            count = read(number_, bytes.data(), bytes.size());
        } while (count < 0 && errno == EINTR);
        if (count > 0) into.append(bytes.data(), count);
        return count;
    }

private:
    int number_;
};

}  // namespace crosspoint::support
