#include "designs/init/source_scan.hpp"

#include <algorithm>
#include <initializer_list>
#include <string_view>

#include "designs/file/rtl_module.hpp"
#include "designs/file/tokens.hpp"
#include "designs/verilator/decoding.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::designs {
namespace {

/// The tokens of a text, which must outlive them.
class source_tokens {
public:
    source_tokens(std::string_view text, language written_in)
        : tokens_(tokens_of(text, written_in)), folds_case_(written_in == language::vhdl) {}

    [[nodiscard]] std::size_t size() const { return tokens_.size(); }
    /// Empty outside the text.
    [[nodiscard]] std::string at(std::size_t place) const {
        return place < tokens_.size() ? std::string{tokens_[place]} : "";
    }
    [[nodiscard]] bool is(std::size_t place, std::initializer_list<std::string_view> words) const {
        const std::string token = folds_case_ ? support::lower_case(at(place)) : at(place);
        return std::find(words.begin(), words.end(), token) != words.end();
    }
    [[nodiscard]] bool is_name(std::size_t place) const { return is_verilog_name(at(place)); }
    /// The first of `marks` from there that is outside all brackets, or the bracket that ends them.
    [[nodiscard]] std::size_t find(std::size_t place,
                                   std::initializer_list<std::string_view> marks) const {
        for (int depth = 0; place < size() && (depth > 0 || !is(place, marks)); ++place) {
            if (is(place, {"(", "[", "{"})) ++depth;
            if (is(place, {")", "]", "}"}) && --depth < 0) break;
        }
        return place;
    }
    [[nodiscard]] std::string joined(std::size_t from, std::size_t to) const {
        std::string text;
        for (; from < to; ++from) text += at(from);
        return text;
    }

private:
    std::vector<std::string_view> tokens_;
    bool folds_case_;
};

/// "parameter int A = 1, B = 2", up to the semicolon or bracket that ends it.
void add_verilog_parameters(const source_tokens& text, std::size_t place, declared_unit& to) {
    for (bool can_be_set = true; place < text.size(); ++place) {
        if (text.is(place, {"parameter", "localparam"})) {
            can_be_set = text.is(place, {"parameter"}) && !text.is(place + 1, {"type"});
        }
        const std::size_t end = text.find(place, {",", ";"});
        const std::size_t equals = std::min(end, text.find(place, {"="}));
        if (can_be_set && text.is_name(equals - 1)) {
            to.parameters.push_back({text.at(equals - 1), text.joined(equals + 1, end)});
        }
        place = end;
        if (!text.is(end, {","})) return;
    }
}

bool starts_verilog_instance(const source_tokens& text, std::size_t place) {
    // A keyword that passes for a module's name is harmless, since no file has that name.
    if (!text.is_name(place) || text.is(place - 1, {".", "module", "interface"})) return false;
    if (text.is(place + 1, {"#"})) return true;
    const bool is_interface_port = text.is(place + 1, {"."}) && text.is_name(place + 3);
    return is_interface_port ||
           (text.is_name(place + 1) &&
            (text.is(place + 2, {"("}) || text.is(place - 1, {"(", ","})) &&
            !text.is(place, {"begin",  "end",       "else",       "input",    "output",
                             "inout",  "parameter", "localparam", "function", "task",
                             "void",   "module",    "logic",      "int",      "automatic",
                             "assert", "generate",  "posedge",    "negedge",  "genvar"}));
}

source_summary summary_of_verilog(const source_tokens& text) {
    source_summary found;
    bool has_parameter_list = false;
    for (std::size_t place = 0; place < text.size(); ++place) {
        if (text.is(place, {"module", "package", "interface"}) && text.is_name(place + 1)) {
            place += text.is(place + 1, {"automatic", "static"}) ? 1 : 0;
            found.units.push_back({text.at(place + 1), !text.is(place, {"package", "interface"})});
            std::size_t next = place + 2;
            while (text.is(next, {"import"})) next = text.find(next, {";"}) + 1;
            has_parameter_list = text.is(next, {"#"});
            if (has_parameter_list) add_verilog_parameters(text, next + 2, found.units.back());
        } else if (text.is(place, {"parameter"}) && !found.units.empty() && !has_parameter_list) {
            add_verilog_parameters(text, place, found.units.back());
        } else if (text.is(place, {"`include"}) && text.at(place + 1).size() > 2) {
            const std::string quoted = text.at(place + 1);
            found.includes.push_back(quoted.substr(1, quoted.size() - 2));
        } else if (starts_verilog_instance(text, place) ||
                   (text.is_name(place) && text.joined(place + 1, place + 3) == "::")) {
            found.uses.push_back(text.at(place));
        }
    }
    return found;
}

/// "A, B : positive := 4; C : boolean", up to the bracket that ends it.
void add_vhdl_generics(const source_tokens& text, std::size_t place, declared_unit& to) {
    for (; place < text.size(); ++place) {
        const std::size_t end = text.find(place, {";"});
        const std::size_t colon = std::min(end, text.find(place, {":"}));
        const std::size_t equals = std::min(end, text.find(colon, {"="}));
        for (; place < colon && colon < end; ++place) {
            if (!text.is_name(place) || text.is(place, {"constant"})) continue;
            to.parameters.push_back({text.at(place), text.joined(equals + 1, end)});
        }
        place = end;
        if (!text.is(end, {";"})) return;
    }
}

source_summary summary_of_vhdl(const source_tokens& text) {
    source_summary found;
    for (std::size_t place = 0; place < text.size(); ++place) {
        if (text.is(place, {"entity", "package"}) && text.is(place + 2, {"is"})) {
            found.units.push_back({text.at(place + 1), text.is(place, {"entity"})});
            if (text.is(place + 3, {"generic"})) {
                add_vhdl_generics(text, place + 5, found.units.back());
            }
        } else if (text.is(place, {"use", "entity"}) && text.is(place + 2, {"."}) &&
                   !text.is(place + 1, {"ieee", "std"})) {
            found.uses.push_back(support::lower_case(text.at(place + 3)));
        } else if (text.is(place, {"component"}) && text.is_name(place + 1)) {
            found.uses.push_back(support::lower_case(text.at(place + 1)));
        }
    }
    return found;
}

}  // namespace

source_summary scan_source(const std::filesystem::path& file) {
    const std::string text = decoded_text(file);
    return is_vhdl(file) ? summary_of_vhdl({text, language::vhdl})
                         : summary_of_verilog({text, language::verilog});
}

}  // namespace crosspoint::designs
