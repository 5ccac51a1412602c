#include "tb/vcd_file.hpp"

#include <fcntl.h>

#include <cerrno>
#include <cstdlib>
#include <stdexcept>
#include <systemc>
#include <utility>

namespace crosspoint::tb {

vcd_file::vcd_file(std::filesystem::path path) : path_(std::move(path)) {
    try {
        out_.emplace(path_);
    } catch (const std::runtime_error& problem) {
        throw std::invalid_argument(problem.what());
    }
    std::string folder = (std::filesystem::temp_directory_path() / "crosspoint-XXXXXX").string();
    if (mkdtemp(folder.data()) == nullptr) support::fail_to("create", folder, errno);
    scratch_ = folder;
    trace_ = sc_core::sc_create_vcd_trace_file((scratch_ / "waves").c_str());
    trace_->set_time_unit(1, sc_core::SC_PS);
}

vcd_file::~vcd_file() {
    if (trace_ != nullptr) sc_core::sc_close_vcd_trace_file(trace_);
    std::error_code ignored;
    std::filesystem::remove_all(scratch_, ignored);
}

void vcd_file::close() {
    if (trace_ == nullptr) return;
    sc_core::sc_close_vcd_trace_file(std::exchange(trace_, nullptr));
    const std::filesystem::path written = scratch_ / "waves.vcd";
    const support::descriptor file(open(written.c_str(), O_RDWR | O_APPEND | O_CLOEXEC));
    if (file.number() < 0) support::fail_to("read", written, errno);
    std::string text;
    while (const ssize_t count = file.read_some(text)) {
        if (count < 0) support::fail_to("read", written, errno);
        out_->write(std::exchange(text, {}));
    }
    // If the scratch file has no room for more, SystemC has probably lost the end of it.
    if (!file.write_all(std::string(1U << 13, ' ')))
        support::fail_to("write the draft of", path_, errno);
    out_->commit();
}

}  // namespace crosspoint::tb
