#pragma once

#include "rtl_models/schedulers/copyable.hpp"

namespace crosspoint::rtl {

/// The base of a scheduler that is built around another, which it owns and copies.
template <class Derived>
class scheduler_wrapper : public copyable_scheduler<Derived> {
public:
    explicit scheduler_wrapper(std::unique_ptr<scheduler> wrapped) : inner_(std::move(wrapped)) {}
    scheduler_wrapper(const scheduler_wrapper& other) : inner_(other.inner_->clone()) {}
    scheduler_wrapper& operator=(const scheduler_wrapper&) = delete;

    [[nodiscard]] bool reads_queues() const override { return inner_->reads_queues(); }
    void branch(std::uint64_t salt) override { inner_->branch(salt); }

protected:
    [[nodiscard]] const scheduler& inner() const { return *inner_; }
    [[nodiscard]] scheduler& inner() { return *inner_; }

private:
    std::unique_ptr<scheduler> inner_;
};

}  // namespace crosspoint::rtl
