#include "tb/vcd_file.hpp"

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <stdexcept>
#include <systemc>
#include <utility>

namespace crosspoint::tb {

vcd_file::vcd_file(std::filesystem::path path) : path_(std::move(path)), out_(path_) {
    if (!out_) {
        throw std::invalid_argument(path_.string() + ": cannot write it: " + std::strerror(errno));
    }
    std::string folder = (std::filesystem::temp_directory_path() / "crosspoint-XXXXXX").string();
    if (mkdtemp(folder.data()) == nullptr) {
        throw std::runtime_error(folder + ": cannot create it: " + std::strerror(errno));
    }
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
    const std::ifstream written(scratch_ / "waves.vcd");
    out_ << written.rdbuf();
    out_.close();
    if (!out_)
        throw std::runtime_error(path_.string() + ": cannot write it: " + std::strerror(errno));
}

}  // namespace crosspoint::tb
