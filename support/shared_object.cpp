#include "support/shared_object.hpp"

#include <dlfcn.h>

#include <stdexcept>
#include <string>

namespace crosspoint::support {

shared_object::shared_object(const std::filesystem::path& path)
    : handle_(dlopen(std::filesystem::absolute(path).c_str(), RTLD_NOW | RTLD_LOCAL)) {
    if (handle_ == nullptr) throw std::invalid_argument(std::string{"cannot load "} + dlerror());
}

void* shared_object::address(const char* name) const {
    return dlsym(handle_, name);
}

}  // namespace crosspoint::support
