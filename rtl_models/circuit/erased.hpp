#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

#include "rtl_models/fabrics/slotted_fabric.hpp"

/// Blocks, the values on links, and steps, with their types erased so that an engine can hold them.
namespace crosspoint::rtl {

/// Takes the name and the address of a number for waveforms, such as the depth of a queue.
using level_visitor = std::function<void(const std::string& name, const std::uint32_t& level)>;

/// A step's view of several links of one type. It writes them unless `Value` is const.
template <class Value>
class bundle {
public:
    bundle(void* const* values, const std::uint32_t* count_and_links)
        : values_(values), links_(count_and_links + 1), size_(*count_and_links) {}

    [[nodiscard]] std::uint32_t size() const { return size_; }
    Value& operator[](std::size_t index) const {
        return *static_cast<Value*>(values_[links_[index]]);
    }

private:
    void* const* values_;
    const std::uint32_t* links_;
    std::uint32_t size_;
};

namespace erased {

template <class Value>
void clear(Value& value) {
    if constexpr (requires { value.clear(); }) value.clear();
}

class value {
public:
    virtual ~value() = default;
    [[nodiscard]] virtual void* address() = 0;
    virtual void assign(const void* other) = 0;
    virtual void clear() = 0;
};

template <class Value>
class value_of final : public value {
public:
    static std::unique_ptr<value> make() { return std::make_unique<value_of>(); }

    [[nodiscard]] void* address() override { return &value_; }
    void assign(const void* other) override { value_ = *static_cast<const Value*>(other); }
    void clear() override { erased::clear(value_); }

private:
    Value value_{};
};

class block {
public:
    virtual ~block() = default;
    [[nodiscard]] virtual void* address() = 0;
    [[nodiscard]] virtual std::optional<inventory> held() const = 0;
    [[nodiscard]] virtual buffer_bank bank() const = 0;
    virtual void levels(const level_visitor& visit) const = 0;
    /// Null if the block cannot be copied.
    [[nodiscard]] virtual std::unique_ptr<block> branch(std::uint64_t salt) const = 0;
    virtual void reset(const std::function<std::unique_ptr<block>()>& make_fresh) = 0;
};

template <class Block>
class block_of final : public block {
public:
    explicit block_of(const Block& state) : state_(state) {}
    template <class Make>
    block_of(std::in_place_t /*tag*/, const Make& make) : state_(make()) {}

    [[nodiscard]] void* address() override { return &state_; }
    [[nodiscard]] std::optional<inventory> held() const override {
        if constexpr (requires { state_.held(); }) return state_.held();
        return inventory{};
    }
    [[nodiscard]] buffer_bank bank() const override {
        if constexpr (requires { state_.bank(); }) return state_.bank();
        return {};
    }
    void levels(const level_visitor& visit) const override {
        if constexpr (requires { state_.levels(visit); }) state_.levels(visit);
    }
    [[nodiscard]] std::unique_ptr<block> branch(std::uint64_t salt) const override {
        if constexpr (std::is_copy_constructible_v<Block>) {
            auto copy = std::make_unique<block_of>(state_);
            if constexpr (requires { copy->state_.branch(salt); }) copy->state_.branch(salt);
            return copy;
        }
        return nullptr;
    }
    // Copying, unlike moving, leaves the numbers that a waveform follows at their addresses.
    void reset(const std::function<std::unique_ptr<block>()>& make_fresh) override {
        if constexpr (requires { state_.reset(); }) {
            state_.reset();
        } else if constexpr (std::is_copy_assignable_v<Block>) {
            state_ = *static_cast<Block*>(make_fresh()->address());
        } else {
            state_ = std::move(*static_cast<Block*>(make_fresh()->address()));
        }
    }

private:
    Block state_;
};

/// Calls one member of a block. `values` has the address of each link's value, and `arguments` a
/// word for each parameter: its link, or for a bundle the place of a count that its links follow.
using call = void (*)(void* block, void** values, const std::uint32_t* arguments);

template <class Parameter>
struct argument;

template <class Value>
struct argument<Value&> {
    using value_type = std::remove_const_t<Value>;
    static constexpr bool writes = !std::is_const_v<Value>;
    static constexpr bool is_bundle = false;

    static Value& get(void** values, const std::uint32_t* arguments, std::size_t index) {
        Value& linked = *static_cast<Value*>(values[arguments[index]]);
        if constexpr (writes) clear(linked);
        return linked;
    }
};

template <class Value>
struct argument<bundle<Value>> {
    using value_type = std::remove_const_t<Value>;
    static constexpr bool writes = !std::is_const_v<Value>;
    static constexpr bool is_bundle = true;

    static bundle<Value> get(void** values, const std::uint32_t* arguments, std::size_t index) {
        const bundle<Value> linked(values, arguments + arguments[index]);
        if constexpr (writes) {
            for (std::uint32_t each = 0; each < linked.size(); ++each) clear(linked[each]);
        }
        return linked;
    }
};

template <class... Parameters>
struct parameters {
    template <class Block, auto Member>
    static void call(void* block, void** values, const std::uint32_t* arguments) {
        [&]<std::size_t... Index>(std::index_sequence<Index...>) {
            (static_cast<Block*>(block)->*Member)(
                argument<Parameters>::get(values, arguments, Index)...);
        }
        (std::index_sequence_for<Parameters...>{});
    }
};

template <class Block, class... Parameters>
constexpr parameters<Parameters...> parameters_of(void (Block::*)(Parameters...)) {
    return {};
}
template <class Block, class... Parameters>
constexpr parameters<Parameters...> parameters_of(void (Block::*)(Parameters...) const) {
    return {};
}

template <class Block, auto Getter>
void show(void* block, void** values, const std::uint32_t* arguments) {
    const void* const shown = &(static_cast<const Block*>(block)->*Getter)();
    values[*arguments] = const_cast<void*>(shown);  // Its readers take it as const.
}

}  // namespace erased
}  // namespace crosspoint::rtl
