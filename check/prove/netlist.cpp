#include "check/prove/netlist.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>
#include <vector>

#include "check/prove/dividers.hpp"
#include "check/prove/model_checker.hpp"
#include "check/prove/unprovable.hpp"
#include "check/tools/yosys.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::check::prove {
namespace {

/// No pass here may choose a value for an undefined one, or for a register that has none at first.
/// Narrowing runs twice, since one `%` often feeds another.
/// The design's own assumptions go with its assertions, so none can make a proof vacuous.
constexpr const char* to_gates_and_flip_flops = R"(proc
chformal -remove
delete t:$print
opt_expr -keepdc
opt_clean -purge
wreduce -keepdc
opt_clean -purge
techmap -max_iter 1 -map narrow.v
opt_expr -keepdc
opt_clean -purge
wreduce -keepdc
opt_clean -purge
techmap -max_iter 1 -map narrow.v
techmap -max_iter 1 -map by_constant.v
memory_collect
memory_map
async2sync
techmap
dffunmap
opt_clean -purge
setattr -mod -unset keep_hierarchy
flatten
delete t:$scopeinfo
opt_clean -purge
rename -enumerate
write_blif design.blif
)";

using blif_words = std::vector<std::string_view>;

blif_words blif_words_of(std::string_view line) {
    blif_words words;
    while (!line.empty()) {
        const std::size_t end = std::min(line.find(' '), line.size());
        if (end > 0) words.push_back(line.substr(0, end));
        line.remove_prefix(std::min(end + 1, line.size()));
    }
    return words;
}

std::string_view port_of_bit(std::string_view name) {
    return name.ends_with(']') ? name.substr(0, name.rfind('[')) : name;
}

class blif_reader {
public:
    blif_reader(std::string_view text, netlist& into) : into_(into) {
        for (std::size_t at = 0; at < text.size();) {
            const std::size_t end = std::min(text.find('\n', at), text.size());
            const blif_words words = blif_words_of(text.substr(at, end - at));
            at = end + 1;
            if (words.empty() || words[0].starts_with('#')) continue;
            if (words[0] == ".end") break;
            read_line(words);
        }
    }

    void finish() {
        for (const std::string_view name : outputs_) {
            into_.ports[std::string{port_of_bit(name)}].push_back(value_of(name));
        }
        for (const blif_words& line : latches_) {  // .latch NEXT STATE re|fe CLOCK 0|1|2
            const net clock = value_of(line[4]) ^ net { line[3] == "fe" };
            into_.flip_flops.push_back({value_of(line[2]), value_of(line[1]), clock, {}});
            if (line[5] == "0" || line[5] == "1") into_.flip_flops.back().initial = line[5] == "1";
        }
    }

private:
    struct signal {
        blif_words operands{};
        blif_words cubes{};  ///< It is high where one of these patterns fits the operands.
        std::optional<net> value{};
        bool is_open = false;  ///< Its operands are being resolved.
    };

    signal& define(std::string_view name) {
        const auto [place, is_new] = signals_.try_emplace(name);
        if (!is_new) {
            throw unprovable(fmt::format("{} has several drivers", support::in_quotes(name)));
        }
        return place->second;
    }

    void read_line(const blif_words& words) {
        const std::string_view keyword = words[0];
        if (keyword == ".inputs") {
            for (auto name = words.begin() + 1; name != words.end(); ++name) {
                const net fresh = into_.logic.input();
                define(*name).value = fresh;
                into_.ports[std::string{port_of_bit(*name)}].push_back(fresh);
            }
        } else if (keyword == ".outputs") {
            outputs_.insert(outputs_.end(), words.begin() + 1, words.end());
        } else if (keyword == ".names") {
            table_ = words.back() == "$undef" ? nullptr : &define(words.back());
            if (table_ != nullptr) table_->operands.assign(words.begin() + 1, words.end() - 1);
        } else if (keyword == ".latch") {
            if (words.size() != 6 || (words[3] != "re" && words[3] != "fe")) {
                throw unprovable("the design has a latch, and proofs know only flip-flops");
            }
            define(words[2]).value = into_.logic.input();
            latches_.push_back(words);
        } else if (keyword == ".subckt" || keyword == ".gate") {
            throw unprovable(fmt::format("the design has a part that is not made of gates, {}",
                                         support::in_quotes(words.at(1))));
        } else if (!keyword.starts_with('.') && table_ != nullptr) {
            table_->cubes.push_back(words.size() == 1 ? "" : keyword);
        }
    }

    /// Each use of an undefined value or of a wire without a driver may see another value.
    net known(std::string_view name) {
        const auto found = signals_.find(name);
        return found == signals_.end() ? into_.logic.undefined() : found->second.value.value();
    }

    net sum_of_cubes(const signal& table) {
        word operands;
        for (const std::string_view name : table.operands) operands.push_back(known(name));
        net sum;
        for (const std::string_view cube : table.cubes) {
            net product{true};
            for (std::size_t i = 0; i < cube.size(); ++i) {
                if (cube[i] != '-') product &= operands[i] ^ net { cube[i] == '0' };
            }
            sum |= product;
        }
        return sum;
    }

    /// Depth first, with a stack of its own, since a chain of gates may be very long.
    net value_of(std::string_view wanted) {
        for (blif_words pending{wanted}; !pending.empty();) {
            const auto found = signals_.find(pending.back());
            if (found == signals_.end() || found->second.value) {
                pending.pop_back();
                continue;
            }
            signal& table = found->second;
            if (table.is_open) {
                table.value = sum_of_cubes(table);
                table.is_open = false;
                continue;
            }
            table.is_open = true;
            for (const std::string_view name : table.operands) {
                const auto operand = signals_.find(name);
                if (operand != signals_.end() && operand->second.is_open) {
                    throw unprovable("the design has a combinational loop");
                }
                pending.push_back(name);
            }
        }
        return known(wanted);
    }

    netlist& into_;
    std::unordered_map<std::string_view, signal> signals_;
    signal* table_ = nullptr;
    blif_words outputs_;
    std::vector<blif_words> latches_;
};

}  // namespace

netlist::netlist(std::string_view blif) {
    blif_reader{blif, *this}.finish();
}

std::string prepare_proof(const designs::rtl_sources& verilog) {
    model_checker::program();
    return read_with_yosys(
        flatten(verilog), to_gates_and_flip_flops,
        {{"narrow.v", narrow_dividers}, {"by_constant.v", dividers_by_constants}});
}

}  // namespace crosspoint::check::prove
