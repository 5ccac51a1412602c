#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

namespace crosspoint::rtl {

/// Gives `clone` to a scheduler that is a plain value.
template <class Derived>
class copyable_scheduler : public scheduler {
public:
    [[nodiscard]] std::unique_ptr<scheduler> clone() const final {
        return std::make_unique<Derived>(static_cast<const Derived&>(*this));
    }
};

}  // namespace crosspoint::rtl
