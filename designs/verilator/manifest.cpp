#include "designs/verilator/manifest.hpp"

#include <nlohmann/json.hpp>

#include "designs/verilator/cache.hpp"

namespace crosspoint::designs {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(shape, is, name, left, right, packed, parts)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(port, name, verilog_name, member, is_input, ignores_case, type,
                                   elements, element_width)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(rtl_sources, files, include_folders, library_folders, top,
                                   parameters, defines, assertions, vhdl_libraries, driven_members)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(module_outline, verilog, ports, parameters)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(manifest, outline, files)

namespace {

/// CBOR, unlike JSON text, carries paths that are not UTF-8.
std::string as_cbor(const nlohmann::json& tree) {
    std::string bytes;
    nlohmann::json::to_cbor(tree, bytes);
    return bytes;
}

}  // namespace

std::string manifest::name() const {
    std::string contents = to_bytes(outline.verilog);
    for (const std::string& file : files) contents += file + fingerprint(read_bytes(file));
    return fingerprint(contents);
}

std::string to_bytes(const rtl_sources& sources) {
    return as_cbor(sources);
}

std::string to_bytes(const manifest& built) {
    return as_cbor(built);
}

std::optional<manifest> read_manifest(const std::filesystem::path& file) {
    try {
        return nlohmann::json::from_cbor(read_bytes(file)).get<manifest>();
    } catch (const nlohmann::json::exception&) {
        return std::nullopt;
    }
}

}  // namespace crosspoint::designs
