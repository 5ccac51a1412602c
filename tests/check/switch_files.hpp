#pragma once

#include <filesystem>
#include <string>

#include "support/text/line_reader.hpp"

namespace crosspoint::check {

/// With its first `old` replaced.
inline std::string replaced(std::string text, const std::string& old, const std::string& fresh) {
    return text.replace(text.find(old), old.size(), fresh);
}

/// The same with a source of examples/stream_switch/ named by its whole path.
inline std::string with_example_source(const std::string& text, const std::string& source) {
    return replaced(text, source, std::filesystem::absolute("examples/stream_switch/" + source));
}

/// The example switch's file, as it reads from any folder.
inline std::string example_switch() {
    return with_example_source(support::read_text_file("examples/stream_switch/stream_switch.toml"),
                               "stream_switch.sv");
}

/// The same for the mutant of that number in examples/stream_switch/mutants.sv.
inline std::string mutant_switch(std::size_t fault) {
    const std::string text = support::read_text_file("examples/stream_switch/mutants.toml");
    return replaced(
        with_example_source(with_example_source(text, "mutants.sv"), "stream_switch.sv"),
        "fault_i = 8", "fault_i = " + std::to_string(fault));
}

}  // namespace crosspoint::check
