#include "designs/verilator/glue.hpp"

#include <fmt/core.h>

namespace crosspoint::designs {
namespace {

constexpr std::string_view declarations = R"glue(
#include <cstdint>
#include <string>
    struct crosspoint_stop {
        std::string reason;
    };
    int crosspoint_print(const char* format, ...);
    const char* crosspoint_explain(const crosspoint_stop& stop);
#define VL_PRINTF crosspoint_print
#define VL_TIME_CONTEXT
)glue";

constexpr std::string_view runtime = R"glue(
#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL
#include "verilated.cpp"
#include "verilated_threads.cpp"

    static thread_local std::string last_printed;

    int crosspoint_print(const char* format, ...) {
        char text[400];
        va_list arguments;
        va_start(arguments, format);
        const int length = vsnprintf(text, sizeof text, format, arguments);
        va_end(arguments);
        last_printed = text;
        return length;
    }

    static std::string at(const char* file, int line) {
        return file && *file ? std::string(" at ") + file + ":" + std::to_string(line) : "";
    }
    void vl_finish(const char* file, int line, const char*) {
        throw crosspoint_stop{"called $finish" + at(file, line)};
    }
    void vl_stop(const char* file, int line, const char*) {
        throw crosspoint_stop{"called $stop, $error or $fatal, or failed an assertion," +
                              at(file, line)};
    }
    void vl_fatal(const char* file, int line, const char*, const char* message) {
        if (std::strstr(message, "converge")) {
            throw crosspoint_stop{"hangs: a combinational loop does not settle in the module" +
                                  at(file, line)};
        }
        throw crosspoint_stop{"stopped Verilator" + at(file, line) + ": " + message};
    }

    const char* crosspoint_explain(const crosspoint_stop& stop) {
        static thread_local std::string text;
        text = stop.reason;
        last_printed.erase(last_printed.find_last_not_of("\n ") + 1);
        if (!last_printed.empty()) text += ". It last printed: " + last_printed;
        last_printed.clear();
        return text.c_str();
    }
)glue";

constexpr std::string_view entry_points = R"glue(
    struct crosspoint_model {
        VerilatedContext context;
        std::unique_ptr<Vdesign> design;
    };
    static void crosspoint_list_ports(Vdesign& design, void** ports);

#pragma GCC visibility push(default)
    extern "C" void* crosspoint_create(int power_up, int seed, void** ports) {
        auto* model = new crosspoint_model;
        model->context.threads(1);
        model->context.randReset(power_up);
        model->context.randSeed(seed);
        model->design.reset(new Vdesign(&model->context, ""));
        crosspoint_list_ports(*model->design, ports);
        return model;
    }
    extern "C" const char* crosspoint_evaluate(void* handle) {
        auto* model = static_cast<crosspoint_model*>(handle);
        Verilated::threadContextp(&model->context);
        try {
            model->design->eval();
        } catch (const crosspoint_stop& stop) {
            return crosspoint_explain(stop);
        }
        model->context.timeInc(1);
        return nullptr;
    }
    extern "C" void crosspoint_destroy(void* handle) {
        auto* model = static_cast<crosspoint_model*>(handle);
        Verilated::threadContextp(&model->context);
        delete model;
    }
#pragma GCC visibility pop
)glue";

}  // namespace

std::string runtime_source() {
    return fmt::format("{}{}", declarations, runtime);
}

std::string design_source(const std::vector<std::string>& generated_files,
                          const std::vector<port>& ports) {
    std::string source = fmt::format("{}#include \"verilated.h\"\n", declarations);
    for (const std::string& file : generated_files) {
        source += fmt::format("#include \"{}\"\n", file);
    }
    source += entry_points;
    source += "static void crosspoint_list_ports(Vdesign& design, void** ports) {\n";
    for (const port& each : ports)
        source += fmt::format("    *ports++ = &design.{};\n", each.member);
    return source + "}\n";
}

}  // namespace crosspoint::designs
