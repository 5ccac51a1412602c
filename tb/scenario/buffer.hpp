#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "tb/scenario/key.hpp"

/// The key that limits a fabric's queues. `size` and `--rare` know it by its name.
namespace crosspoint::tb {

/// `buffer`, in cells from `least` up, and unlimited if it is left out.
inline key buffer_key(double least, std::string help) {
    return {.name = "buffer",
            .type = key_type::integer,
            .unit = "cells",
            .least = least,
            .most = 1e9,
            .left_out = "unlimited",
            .help = std::move(help)};
}

/// Empty if it is unlimited.
inline std::optional<std::uint32_t> buffer_of(const scenario& subject,
                                              std::string_view key = "buffer") {
    return subject.has(key) ? std::optional(subject.count(key)) : std::nullopt;
}

}  // namespace crosspoint::tb
