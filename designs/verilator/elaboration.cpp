#include "designs/verilator/elaboration.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <set>
#include <utility>

#include "designs/file/tokens.hpp"
#include "designs/verilator/glue.hpp"
#include "designs/verilator/module_header.hpp"
#include "designs/verilator/netlist.hpp"
#include "designs/verilator/tools.hpp"
#include "designs/verilator/vhdl.hpp"
#include "designs/verilator/wrapper.hpp"
#include "support/process.hpp"

namespace crosspoint::designs {
namespace {

namespace fs = std::filesystem;

/// Runs Verilator in a draft, on one set of sources after another.
class verilator_runner {
public:
    explicit verilator_runner(const build_draft& draft) : draft_(draft) {
        // XML went in 5.046, and JSON came in 5.022.
        const std::string version = start({"--version"}).output;
        const std::size_t point = version.find('.');
        if (!version.starts_with("Verilator ") || point == std::string::npos) {
            blame_tool("Verilator", errors_in(version), draft);
        }
        const int major = std::atoi(version.c_str() + std::string_view{"Verilator "}.size());
        if (major < 5) throw std::invalid_argument("checking RTL needs version 5, not " + version);
        const int minor = major > 5 ? 1000 : std::atoi(version.c_str() + point + 1);
        reads_json_ = minor > 44;
        may_pack_structs_ = minor <= 6;
        fs::create_directory(draft.folder() / stub_folder);
    }

    /// Nothing if the top has interface ports, which Verilator cannot elaborate.
    std::optional<netlist> read(const rtl_sources& sources) {
        const support::program_result result =
            run(sources, reads_json_ ? "--json-only" : "--xml-only");
        if (!result.succeeded &&
            result.output.find("Interfaced port on top") != std::string::npos) {
            return std::nullopt;
        }
        require_success(result);
        const std::string text = read_bytes(
            draft_.folder() / fmt::format("{}.{}", model_class, reads_json_ ? "tree.json" : "xml"));
        // 5.006 writes broken C++ for an array of unpacked structs, but can treat most as packed.
        if (text.find("<structsel") != std::string::npos &&
            std::exchange(may_pack_structs_, false)) {
            packs_structs_ = true;
            packs_structs_ = run(sources, "--xml-only").succeeded;
            return read(sources);
        }
        netlist units;
        try {
            units = reads_json_ ? read_json_netlist(text) : read_xml_netlist(text);
        } catch (const std::exception& problem) {
            blame_tool("Verilator", fmt::format(" its netlist is unreadable: {}", problem.what()),
                       draft_);
        }
        if (units.empty()) blame_tool("Verilator", " its netlist is empty", draft_);
        for (const unit& each : units) refuse_if_stub(each);
        return units;
    }

    std::string preprocess(const rtl_sources& sources) {
        require_success(run(sources, "-E", "preprocessed"));
        return read_bytes(draft_.folder() / "preprocessed");
    }

    /// Returns the header of the model.
    std::string write_model(const rtl_sources& sources) {
        for (const fs::directory_entry& old : fs::directory_iterator{draft_.folder()}) {
            if (old.path().filename().string().starts_with(model_class)) fs::remove(old);
        }
        require_success(run(sources, "--cc"));
        return read_bytes(draft_.folder() / fmt::format("{}.h", model_class));
    }

private:
    [[nodiscard]] support::program_result start(const std::vector<std::string>& words,
                                                const std::string& output_file = {}) const {
        return support::run_program(program_, words, draft_.folder(), reader_cpu_seconds,
                                    output_file);
    }

    support::program_result run(const rtl_sources& sources, const char* mode,
                                const std::string& output_file = {}) {
        call_.emplace(sources);
        call_->link_into(draft_.folder());
        std::vector<std::string> words = call_->arguments();
        if (packs_structs_) words.emplace_back("--structs-packed");
        words.insert(words.end(), {fmt::format("-I{}", stub_folder), mode});
        support::program_result result = start(words, output_file);
        while (!result.succeeded && add_stubs(result.output, words)) {
            result = start(words, output_file);
        }
        return result;
    }

    // In 5.006, a missing module with two underscores in its name is an error even in a
    // branch that is not taken. Libraries use just such modules to check their parameters.
    bool add_stubs(const std::string& output, std::vector<std::string> words) {
        constexpr std::string_view complaint = ": Can't resolve module reference: '";
        const std::size_t at = output.find(complaint);
        if (at == std::string::npos) return false;
        const std::size_t name = at + complaint.size();
        if (!add_stub(output.substr(name, output.find('\'', name) - name))) return false;
        // Verilator names one at a time, so take all that the same file may have.
        const std::size_t file = output.rfind("%Error: ", at) + std::string_view{"%Error: "}.size();
        words.back() = "-E";
        words.push_back(output.substr(file, output.find(':', file) - file));
        const std::string text = start(words).output;
        for (const std::string_view word : tokens_of(text, language::preprocessed_verilog)) {
            add_stub(std::string{word});
        }
        return true;
    }

    bool add_stub(const std::string& name) {
        if (name.find("__") == std::string::npos || name.size() > 240 || !is_verilog_name(name) ||
            !stubs_.insert(name).second) {
            return false;
        }
        write_bytes(draft_.folder() / stub_folder / (name + ".sv"),
                    fmt::format("module {};\n  parameter crosspoint_stub = {};\nendmodule\n", name,
                                stub_names_.size()));
        stub_names_.push_back(name);
        return true;
    }

    void refuse_if_stub(const unit& used) const {
        if (used.parameters.size() != 1 || used.parameters[0].first != "crosspoint_stub") return;
        throw std::invalid_argument(
            fmt::format("with these parameters the design instantiates {}, and there is no such "
                        "module",
                        stub_names_.at(std::stoul(used.parameters[0].second))));
    }

    void require_success(const support::program_result& result) const {
        if (result.succeeded || !call_) return;
        const std::string errors = call_->restore(errors_in(result.output));
        const std::string first = errors.substr(0, errors.find('\n', 1));
        constexpr std::array not_the_design{"Internal Error", "internal fault", "killed by signal",
                                            "of CPU time",    "Cannot write",   "bad_alloc"};
        if (!first.starts_with("\n%Error") ||
            std::any_of(not_the_design.begin(), not_the_design.end(),
                        [&](const char* sign) { return first.find(sign) != std::string::npos; })) {
            blame_tool("Verilator", errors, draft_);
        }
        throw std::invalid_argument("Verilator refuses the design:" + errors);
    }

    const build_draft& draft_;
    fs::path program_ = find_verilator();
    bool reads_json_ = false;
    bool may_pack_structs_ = false, packs_structs_ = false;
    std::optional<invocation> call_;
    std::set<std::string> stubs_;
    std::vector<std::string> stub_names_;
};

void mark_unpacked(shape& type) {
    if (type.is == shape::form::record) type.packed = false;
    if (type.packed) return;
    for (shape& part : type.parts) mark_unpacked(part);
}

/// Marks the ports that the model's header declares as C++ structs, and says whether there are any.
bool find_unpacked_structs(const std::string& header, unit& top) {
    bool found = false;
    for (net& each : top.nets) {
        const std::size_t at = header.find(fmt::format("&{};", each.member));
        if (each.direction.empty() || !each.type || at == std::string::npos) continue;
        const std::size_t type = header.rfind("__struct__", at);
        if (type == std::string::npos || type < header.rfind('\n', at)) continue;
        mark_unpacked(*each.type);
        found = true;
    }
    return found;
}

std::vector<port> ports_of(const unit& top) {
    std::vector<port> ports;
    for (const net& each : top.nets) {
        if (each.direction.empty() || !each.type) continue;
        port found{.name = each.name,
                   .verilog_name = each.name,
                   .member = each.member,
                   .is_input = each.direction == "input",
                   .type = *each.type};
        const shape* element = &found.type;
        for (; element->is == shape::form::array && !element->packed;
             element = &element->parts[0]) {
            found.elements *= element->size();
        }
        found.element_width = element->width();
        ports.push_back(std::move(found));
    }
    return ports;
}

module_outline elaborate_verilog(const rtl_sources& sources, const build_draft& draft) {
    verilator_runner verilator{draft};
    const auto is_of_interface = [](const auto& each) {
        return each.first.find('.') != each.first.npos;
    };
    rtl_sources direct = sources;
    std::erase_if(direct.parameters, is_of_interface);

    module_outline outline;
    if (std::optional<netlist> units = verilator.read(direct)) {
        unit& top = units->front();
        for (const auto& each : sources.parameters) {
            if (!is_of_interface(each)) continue;
            throw std::invalid_argument(
                fmt::format("parameters.{}: {} has no interface port", each.first, sources.top));
        }
        if (!find_unpacked_structs(verilator.write_model(sources), top)) {
            return {sources, ports_of(top), top.parameters};
        }
        outline = wrap(sources, {}, *units);
    } else {
        const module_header header = read_header(verilator.preprocess(direct), sources.top);
        units = verilator.read(probe_of(sources, header));
        outline = wrap(sources, header.interfaces, units.value_or(netlist{}));
    }
    verilator.write_model(outline.verilog);
    return outline;
}

}  // namespace

module_outline elaborate(const rtl_sources& sources, const build_draft& draft) {
    if (!is_vhdl(sources.files.front())) return elaborate_verilog(sources, draft);
    module_outline outline = elaborate_verilog(translate_vhdl(sources, draft), draft);
    restore_vhdl_ports(sources, draft, outline.ports);
    outline.parameters = sources.parameters;
    return outline;
}

}  // namespace crosspoint::designs
