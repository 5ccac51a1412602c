#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

/// What a design's file says of its RTL whatever its `kind`: the sources, the clock and reset, and
/// the constant inputs. The readers throw std::invalid_argument that names the file, line and key.
namespace crosspoint::designs {

struct toml_value;

/// The ports that play one role. Element k of a port is the one with the k-th lowest declared
/// index, and the ports of a list follow each other.
struct signal_spec {
    std::string origin;  ///< "FILE:LINE: signals.ROLE", to start a message with.
    /// Names, or parts as selection.hpp reads them. Empty if the design has no such signal.
    std::vector<std::string> ports;
    bool active_low = false;
    bool transposed = false;  ///< Outputs, not inputs, are the outer dimension.
    bool reverse_inputs = false;
    bool reverse_outputs = false;

    [[nodiscard]] bool present() const { return !ports.empty(); }
};

struct tie_spec {
    std::string origin;
    std::string port;
    /// One value for the whole port, or one for each of its equal parts. -1 is all ones.
    std::vector<std::int64_t> values;
};

using assignments = std::vector<std::pair<std::string, std::string>>;

/// Everything that decides what is built. Paths are absolute, and `.f` lists are expanded.
struct rtl_sources {
    std::vector<std::filesystem::path> files, include_folders, library_folders;
    std::string top;
    /// Values are in Verilog's notation. A parameter "c.W" is W of the interface at port c.
    assignments parameters, defines;
    bool assertions = false;
    /// The VHDL library of each file that is not in `work`, as (file, library).
    assignments vhdl_libraries;
    /// The members that the file drives, as "c.req". An interface without a modport needs this.
    std::vector<std::string> driven_members;
};

[[nodiscard]] bool is_vhdl(const std::filesystem::path& file);

/// What registers hold before the first reset. Numbered as Verilator numbers them.
enum class power_up_state { zeros, ones, random };

struct rtl_module {
    rtl_sources sources;
    signal_spec clock, reset;
    std::vector<tie_spec> ties;
    unsigned reset_cycles = 2;
    power_up_state power_up = power_up_state::zeros;
};

/// The top-level keys that `read_rtl_module` reads.
inline constexpr std::array<std::string_view, 12> rtl_module_keys{
    "files",   "top", "include-dirs", "library-dirs", "parameters", "defines",
    "signals", "tie", "reset-cycles", "power-up",     "assertions", "vhdl-libraries"};

/// Paths start from `folder`. Of `[signals]` it reads `clock` and `reset`, and allows any other.
rtl_module read_rtl_module(const toml_value& root, const std::filesystem::path& folder,
                           unsigned usual_reset_cycles);

/// An absent signal for null.
signal_spec read_signal(const toml_value* value);

/// Adds a Verilog or VHDL file, or all that a `.f` list names. A path in a list starts from the
/// list's folder, or else from that of a list that includes it, `project` or the current folder.
void add_source(const std::filesystem::path& file, rtl_sources& to,
                const std::filesystem::path& project = {});

/// The `kind` of the design in that file: "arbiter", "scheduler" or "switch".
std::string kind_of(const std::filesystem::path& design_file);

}  // namespace crosspoint::designs
