#pragma once

#include <cstdint>
#include <iosfwd>
#include <span>
#include <string>
#include <vector>

namespace crosspoint::designs {

/// A value change dump (IEEE 1364) of one module, with a sample every half of a 10 ns cycle. It
/// adds `crosspoint_cycle`, the cycle as our messages count it.
class vcd_writer {
public:
    struct variable {
        std::string name;
        std::size_t width;
    };

    vcd_writer(std::ostream& out, const std::string& module, std::vector<variable> variables);
    ~vcd_writer();
    vcd_writer(const vcd_writer&) = delete;
    vcd_writer& operator=(const vcd_writer&) = delete;

    /// One string of binary digits for each variable. A negative cycle shows as unknown.
    void sample(std::int64_t cycle, std::span<const std::string> values);

private:
    void change(std::size_t index, const std::string& value);

    std::ostream& out_;
    std::vector<std::string> shown_;
    std::uint64_t time_ns_ = 0;
};

}  // namespace crosspoint::designs
