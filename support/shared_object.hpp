#pragma once

#include <filesystem>

namespace crosspoint::support {

/// A shared object, loaded for the rest of the process: objects, exceptions and thread-local data
/// that came from it may outlive any owner. Failures throw std::invalid_argument.
class shared_object {
public:
    explicit shared_object(const std::filesystem::path& path);

    /// Null if there is none of that name.
    template <class Signature>
    [[nodiscard]] Signature* function(const char* name) const {
        return reinterpret_cast<Signature*>(address(name));
    }

private:
    [[nodiscard]] void* address(const char* name) const;

    void* handle_;
};

}  // namespace crosspoint::support
