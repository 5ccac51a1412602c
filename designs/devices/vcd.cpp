#include "designs/devices/vcd.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ostream>

namespace crosspoint::designs {
namespace {

std::string code_of(std::size_t index) {
    constexpr std::size_t printable = '~' - '!' + 1;
    std::string code;
    do {
        code += static_cast<char>('!' + index % printable);
        index /= printable;
    } while (index != 0);
    return code;
}

std::string as_word(std::string name) {
    std::replace_if(
        name.begin(), name.end(), [](char c) { return c <= ' '; }, '_');
    return name;
}

}  // namespace

vcd_writer::vcd_writer(std::ostream& out, const std::string& module,
                       std::vector<variable> variables)
    : out_(out), shown_(variables.size() + 1) {
    variables.push_back({"crosspoint_cycle", 32});
    out_ << fmt::format("$timescale 1ns $end\n$scope module {} $end\n", as_word(module));
    for (std::size_t i = 0; i < variables.size(); ++i) {
        out_ << fmt::format("$var wire {} {} {} $end\n", variables[i].width, code_of(i),
                            as_word(variables[i].name));
    }
    out_ << "$upscope $end\n$enddefinitions $end\n";
}

vcd_writer::~vcd_writer() {
    out_ << '#' << time_ns_ << '\n';  // Gives the last sample a length.
}

void vcd_writer::sample(std::int64_t cycle, std::span<const std::string> values) {
    out_ << '#' << time_ns_ << '\n';
    time_ns_ += 5;
    for (std::size_t i = 0; i < values.size(); ++i) change(i, values[i]);
    change(values.size(), cycle < 0 ? "xx" : fmt::format("0{:b}", cycle));
}

void vcd_writer::change(std::size_t index, const std::string& value) {
    if (shown_[index] == value) return;
    shown_[index] = value;
    out_ << (value.size() == 1 ? value : 'b' + value + ' ') << code_of(index) << '\n';
}

}  // namespace crosspoint::designs
