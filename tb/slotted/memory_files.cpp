#include "tb/slotted/memory_files.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <stdexcept>
#include <utility>

#include "rtl_models/schedulers/wrapper.hpp"

namespace crosspoint::tb {
namespace {

class memory_file {
public:
    memory_file(std::filesystem::path path, rtl::switch_size size, std::string_view meaning)
        : path_(std::move(path)),
          outputs_(size.outputs),
          digits_((std::size_t{size.inputs} * size.outputs + 3) / 4),
          out_(path_) {
        write(fmt::format("// {} in each cycle after reset. Bit i * {} + j is input i, output j.",
                          meaning, size.outputs));
    }

    void set(unsigned input, unsigned output) {
        const std::size_t bit = input * outputs_ + output;
        digits_[digits_.size() - 1 - bit / 4] |= 1U << bit % 4;
    }

    void end_cycle() {
        std::string line;
        for (unsigned& digit : digits_) line += "0123456789abcdef"[std::exchange(digit, 0)];
        write(line);
    }

private:
    void write(const std::string& line) {
        if (out_ << line << '\n' << std::flush) return;
        throw std::invalid_argument(
            fmt::format("cannot write {}: {}", path_.string(), std::strerror(errno)));
    }

    std::filesystem::path path_;
    std::size_t outputs_;
    std::vector<unsigned> digits_;
    std::ofstream out_;
};

class recorder final : public rtl::scheduler_wrapper<recorder> {
public:
    recorder(std::unique_ptr<rtl::scheduler> recorded, rtl::switch_size size,
             const std::filesystem::path& folder, std::uint64_t cycles)
        : scheduler_wrapper(std::move(recorded)),
          size_(size),
          cycles_left_(cycles),
          requests_(std::make_shared<memory_file>(folder / "requests.hex", size, "Requests")),
          grants_(std::make_shared<memory_file>(folder / "grants.hex", size, "Grants")) {}

    void choose(const rtl::request_matrix& requests, rtl::matching& chosen) const override {
        inner().choose(requests, chosen);
    }

    void commit(const rtl::request_matrix& requests, const rtl::matching& chosen) override {
        inner().commit(requests, chosen);
        if (cycles_left_ == 0) return;
        --cycles_left_;
        for (unsigned input = 0; input < size_.inputs; ++input) {
            for (unsigned output = 0; output < size_.outputs; ++output) {
                if (requests.test(input, output)) requests_->set(input, output);
            }
        }
        for (const rtl::connection made : chosen) grants_->set(made.input, made.output);
        requests_->end_cycle();
        grants_->end_cycle();
    }

private:
    rtl::switch_size size_;
    std::uint64_t cycles_left_;
    // A module keeps a copy to reset to, which never runs.
    std::shared_ptr<memory_file> requests_, grants_;
};

}  // namespace

std::unique_ptr<rtl::scheduler> record_memory_files(std::unique_ptr<rtl::scheduler> recorded,
                                                    rtl::switch_size size,
                                                    const std::filesystem::path& folder,
                                                    std::uint64_t cycles) {
    std::error_code ignored;  // Writing fails next, and names the file.
    std::filesystem::create_directories(folder, ignored);
    return std::make_unique<recorder>(std::move(recorded), size, folder, cycles);
}

}  // namespace crosspoint::tb
