#pragma once

#include <sys/socket.h>

#include <cerrno>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>

#include "support/descriptor.hpp"

namespace crosspoint::tb {

/// One end of a socket between a process and its fork. It carries plain values, pairs, standard
/// containers, and structs whose static `fields` ties their members.
class job_channel {
public:
    /// The other process has gone.
    struct closed : std::runtime_error {
        closed() : runtime_error("its process has ended") {}
    };

    explicit job_channel(support::descriptor socket) : socket_(std::move(socket)) {}

    [[nodiscard]] int number() const { return socket_.number(); }

    /// If nobody listens any more, the next `receive` tells.
    template <class... Values>
    void send(const Values&... values) const {
        std::string message;
        (put(message, values), ...);
        for (std::string_view rest = message; !rest.empty();) {
            const ssize_t count = ::send(number(), rest.data(), rest.size(), MSG_NOSIGNAL);
            if (count < 0 && errno != EINTR) return;
            if (count > 0) rest.remove_prefix(count);
        }
    }

    template <class Value>
    Value receive() {
        Value value{};
        if constexpr (std::is_trivially_copyable_v<Value>) {
            take(&value, sizeof value);
        } else if constexpr (requires { Value::fields(value); }) {
            std::apply([this](auto&... field) { (this->receive_into(field), ...); },
                       Value::fields(value));
        } else if constexpr (requires { typename Value::mapped_type; }) {
            for (auto left = receive<std::size_t>(); left > 0; --left)
                receive_into(value[receive<typename Value::key_type>()]);
        } else if constexpr (requires { value.first; }) {
            receive_into(value.first);
            receive_into(value.second);
        } else if constexpr (is_flat<Value>) {
            value.resize(receive<std::size_t>());
            take(value.data(), value.size() * sizeof value[0]);
        } else {
            value.resize(receive<std::size_t>());
            for (auto& item : value) receive_into(item);
        }
        return value;
    }

private:
    template <class Container>
    static constexpr bool is_flat = requires(Container items) {
        items.data();
        requires std::is_trivially_copyable_v<typename Container::value_type>;
    };

    template <class Value>
    static void put(std::string& message, const Value& value) {
        if constexpr (requires { value.first; }) {
            put(message, value.first);
            put(message, value.second);
        } else if constexpr (std::is_trivially_copyable_v<Value>) {
            message.append(reinterpret_cast<const char*>(&value), sizeof value);
        } else if constexpr (requires { Value::fields(value); }) {
            std::apply([&](const auto&... field) { (put(message, field), ...); },
                       Value::fields(value));
        } else if constexpr (is_flat<Value>) {
            put(message, value.size());
            message.append(reinterpret_cast<const char*>(value.data()),
                           value.size() * sizeof value[0]);
        } else {
            put(message, value.size());
            for (const auto& item : value) put(message, item);
        }
    }

    template <class Value>
    void receive_into(Value& value) {
        value = receive<Value>();
    }

    void take(void* into, std::size_t bytes) const {
        for (auto* next = static_cast<char*>(into); bytes > 0;) {
            const ssize_t count = recv(number(), next, bytes, MSG_WAITALL);
            if (count < 0 && errno == EINTR) continue;
            if (count <= 0) throw closed();
            next += count;
            bytes -= count;
        }
    }

    support::descriptor socket_;
};

}  // namespace crosspoint::tb
