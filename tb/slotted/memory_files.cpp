#include "tb/slotted/memory_files.hpp"

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

#include "rtl_models/schedulers/wrapper.hpp"
#include "support/output_file.hpp"
#include "tb/slotted/design.hpp"

namespace crosspoint::tb {
namespace {

class memory_file {
public:
    memory_file(std::filesystem::path path, rtl::switch_size size, std::string_view meaning)
        : outputs_(size.outputs),
          digits_((std::size_t{size.inputs} * size.outputs + 3) / 4),
          out_(std::move(path)) {
        out_.write(
            fmt::format("// {} in each cycle after reset. Bit i * {} + j is input i, output j.\n",
                        meaning, size.outputs));
    }

    void set(unsigned input, unsigned output) {
        const std::size_t bit = input * outputs_ + output;
        digits_[digits_.size() - 1 - bit / 4] |= 1U << bit % 4;
    }

    void end_cycle() {
        std::string line;
        for (unsigned& digit : digits_) line += "0123456789abcdef"[std::exchange(digit, 0)];
        out_.write(line + '\n');
    }

    void commit() { out_.commit(); }

private:
    std::size_t outputs_;
    std::vector<unsigned> digits_;
    support::output_file out_;
};

class cycle_recording {
public:
    cycle_recording(rtl::switch_size size, const std::filesystem::path& folder,
                    std::uint64_t cycles)
        : size_(size),
          cycles_left_(cycles),
          requests_(folder / "requests.hex", size, "Requests"),
          grants_(folder / "grants.hex", size, "Grants") {}

    void add(const rtl::request_matrix& requests, const rtl::matching& chosen) {
        if (cycles_left_ == 0) return;
        --cycles_left_;
        for (unsigned input = 0; input < size_.inputs; ++input) {
            for (unsigned output = 0; output < size_.outputs; ++output) {
                if (requests.test(input, output)) requests_.set(input, output);
            }
        }
        for (const rtl::connection made : chosen) grants_.set(made.input, made.output);
        requests_.end_cycle();
        grants_.end_cycle();
    }

    void close() {
        if (std::exchange(is_closed_, true)) return;
        cycles_left_ = 0;
        requests_.commit();
        grants_.commit();
    }

private:
    rtl::switch_size size_;
    std::uint64_t cycles_left_;
    memory_file requests_, grants_;
    bool is_closed_ = false;
};

class recorder final : public rtl::scheduler_wrapper<recorder> {
public:
    recorder(std::unique_ptr<rtl::scheduler> recorded, std::shared_ptr<cycle_recording> recording)
        : scheduler_wrapper(std::move(recorded)), recording_(std::move(recording)) {}

    void choose(const rtl::request_matrix& requests, rtl::matching& chosen) const override {
        inner().choose(requests, chosen);
    }

    void commit(const rtl::request_matrix& requests, const rtl::matching& chosen) override {
        inner().commit(requests, chosen);
        recording_->add(requests, chosen);
    }

private:
    // A module keeps a copy of the scheduler to reset to, which never runs.
    std::shared_ptr<cycle_recording> recording_;
};

// Puts the files in their place when the run ends.
class recording_closer final : public slot_observer {
public:
    explicit recording_closer(std::shared_ptr<cycle_recording> recording)
        : recording_(std::move(recording)) {}

    void declare(measurement_plan& /*plan*/) override {}
    void observe(const slot_events& /*events*/) override {}
    void collect(batch& /*into*/) override {}
    void finish(result& /*measured*/) override { recording_->close(); }

private:
    std::shared_ptr<cycle_recording> recording_;
};

}  // namespace

void record_memory_files(slotted_design& design, const std::filesystem::path& folder,
                         std::uint64_t cycles) {
    std::error_code ignored;  // Opening a file fails next, and names it.
    std::filesystem::create_directories(folder, ignored);
    std::shared_ptr<cycle_recording> recording;
    try {
        recording = std::make_shared<cycle_recording>(design.size, folder, cycles);
    } catch (const std::runtime_error& problem) {
        throw std::invalid_argument(problem.what());
    }
    *design.tap = [recording](std::unique_ptr<rtl::scheduler> recorded) {
        return std::make_unique<recorder>(std::move(recorded), recording);
    };
    design.observers.push_back(std::make_unique<recording_closer>(recording));
}

}  // namespace crosspoint::tb
