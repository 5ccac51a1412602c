#pragma once

#include <set>
#include <string>
#include <vector>

#include <algorithm>
#include <stdexcept>
#include "designs/file/rtl_module.hpp"
#include "designs/verilator/model.hpp"

/// Finds the pins behind the signals of a design's file, of any kind.
namespace crosspoint::designs {

struct wire {
    std::vector<pin> pins;  ///< Empty if the design has no such signal.
    bool active_low = false;
    std::vector<pin_run> runs{};  ///< `runs_of(pins)`, by which many pins move at once.
};

/// What every design has.
struct module_wires {
    wire clock, reset, tied_high;
    std::vector<std::string> tied;     ///< As "eop = true".
    std::vector<std::string> unnamed;  ///< Inputs, or parts of them, that stay low.
};

enum class direction { output, input };

/// "ORIGIN: PROBLEM"
std::invalid_argument error_at(const std::string& origin, const std::string& problem);

/// Puts what a signal has for each output, or else for each input, in the order of those ports.
template <class List>
void orient(const signal_spec& signal, bool per_output, List& by_port) {
    if (per_output ? signal.reverse_outputs : signal.reverse_inputs) {
        std::reverse(by_port.begin(), by_port.end());
    }
}

/// Throws std::invalid_argument for a name that is no port, a wrong width or direction, and an
/// input that is driven twice. An absent signal gives an empty wire, or no words.
class pin_finder {
public:
    pin_finder(const rtl_module& rtl, const std::vector<port>& ports);

    /// All bits of the signal, by declared index.
    wire bits(const signal_spec& signal, direction way);
    /// An input of one bit, or a list of such that all get the same value.
    wire single(const signal_spec& signal);
    /// The signal as `count` numbers of equal width, each with its least significant bit first.
    std::vector<wire> words(const signal_spec& signal, direction way, std::size_t count);

    /// The width of the signal, and that of the innermost vectors which it consists of. These
    /// claim no pins.
    [[nodiscard]] std::size_t width_of(const signal_spec& signal, direction way) const;
    [[nodiscard]] std::size_t innermost_width_of(const signal_spec& signal, direction way) const;

    /// The last call. It adds the clock, the reset and the ties, and lists what is left. Ties of
    /// the ports in `except` are the caller's.
    module_wires finish(const std::set<std::string>& except = {});

private:
    std::vector<pin> claim(const std::string& origin, const std::string& name, direction way);
    void tie(const tie_spec& spec, module_wires& into);

    const rtl_module& rtl_;
    const std::vector<port>& ports_;
    std::set<pin> driven_;
};

}  // namespace crosspoint::designs
