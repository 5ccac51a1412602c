#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "support/text/input_file.hpp"
#include "traffic/trace/addresses.hpp"
#include "traffic/trace/trace_packet.hpp"

namespace crosspoint::traffic {

/// One file format: its packets in the file's order, with times from any origin.
class trace_format {
public:
    virtual ~trace_format() = default;

    /// Nothing at the end, after which it is not called again. Damage throws std::invalid_argument.
    virtual std::optional<trace_packet> next() = 0;
    /// For the start of a message: "FILE:LINE" or "FILE: packet N".
    [[nodiscard]] virtual std::string locate(std::uint64_t place) const = 0;
    /// How the packets so far were read, for the user: what is what, in which units.
    [[nodiscard]] virtual std::vector<std::string> statements() const = 0;

    [[nodiscard]] const host_book& hosts() const { return hosts_; }

protected:
    host_book hosts_;
};

/// Tells the format by the file's content.
[[nodiscard]] std::unique_ptr<trace_format> open_trace_format(support::input_file file,
                                                              const trace_options& options,
                                                              const warning_sink& warn);

}  // namespace crosspoint::traffic
