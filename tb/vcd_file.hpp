#pragma once

#include <filesystem>
#include <optional>

#include "support/output_file.hpp"

namespace sc_core {
class sc_trace_file;
}

namespace crosspoint::tb {

/// A VCD under exactly the name that the user gave. SystemC adds an extension of its own and
/// ignores write errors, so it writes to a scratch folder, and `close` copies from there.
/// Until then, a file of that name stays as it was.
class vcd_file {
public:
    /// Throws std::invalid_argument if `path` cannot be written.
    explicit vcd_file(std::filesystem::path path);
    vcd_file(const vcd_file&) = delete;
    vcd_file& operator=(const vcd_file&) = delete;
    ~vcd_file();

    /// Null once closed.
    [[nodiscard]] sc_core::sc_trace_file* trace() const { return trace_; }
    /// Ends the waveform; the simulation may go on. Throws std::runtime_error if a write fails.
    void close();

private:
    std::filesystem::path path_;
    std::optional<support::output_file> out_;
    std::filesystem::path scratch_;
    sc_core::sc_trace_file* trace_ = nullptr;
};

}  // namespace crosspoint::tb
