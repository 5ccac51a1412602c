#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include "rtl_models/links/readiness.hpp"

namespace crosspoint::rtl {

/// Hides from a scheduler the requests for outputs whose sinks are not ready.
class request_mask {
public:
    /// Replaces `shown` with those of `requests` that `ready` lets through for one class.
    void apply(const request_matrix& requests, const readiness& ready, unsigned of_class = 0);

    [[nodiscard]] const request_matrix& shown() const { return shown_; }

private:
    request_matrix shown_;
};

}  // namespace crosspoint::rtl
