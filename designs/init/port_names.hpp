#pragma once

#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

/// What the names of a module's ports suggest that they are for.
namespace crosspoint::designs {

/// A name in lower case, split at marks, digits and capitals: `s00_axis_TValid` is s, axis, t,
/// valid.
class name_words {
public:
    explicit name_words(std::string_view name);

    [[nodiscard]] bool has(std::initializer_list<std::string_view> any) const;
    [[nodiscard]] const std::vector<std::string>& all() const { return words_; }

private:
    std::vector<std::string> words_;
};

enum class port_meaning {
    unknown,
    clock,
    reset,
    valid,
    ready,
    request,
    grant,
    acknowledge,
    index,
    data,
    last,
    destination,
    keep,
    enable,
};

/// A port, or a field or member of one, as a design's file would name it.
struct named_port {
    std::string name;
    bool is_input = false;
    std::size_t width = 1;
    std::size_t rows = 1;  ///< The size of its outermost dimension, if it has several.
};

/// Ports whose names differ only in a number, such as `s00_tdata` and `s01_tdata`, or one port.
struct port_group {
    std::vector<std::string> names;  ///< By that number.
    bool is_input = false;
    std::size_t width = 0;  ///< Of all together.
    std::size_t rows = 1;
    port_meaning meaning = port_meaning::unknown;
    /// How far the name strays from saying just that: `req` has 0, and `req_priority` more.
    unsigned doubt = 0;
    bool active_low = false;
};

/// In the order of the ports.
std::vector<port_group> group_ports(const std::vector<named_port>& ports);

}  // namespace crosspoint::designs
