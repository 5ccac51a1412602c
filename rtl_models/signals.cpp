#include <crosspoint/rtl_models/signals.hpp>

#include <algorithm>
#include <ostream>

#include "rtl_models/arguments.hpp"

namespace crosspoint::rtl {

bit_matrix::bit_matrix(unsigned rows, unsigned columns) : rows_(rows), columns_(columns) {
    checked_size({rows, columns});
    while (64 * words_per_row_ < std::max(rows, columns)) words_per_row_ *= 4;
    words_.resize((rows + 3) / 4 * 4 * words_per_row_);
}

void bit_matrix::clear() {
    std::fill(words_.begin(), words_.end(), 0);
}

std::ostream& operator<<(std::ostream& out, const bit_matrix& value) {
    for (unsigned row = 0; row < value.rows(); ++row) {
        if (row > 0) out << ' ';
        for (unsigned column = value.columns(); column-- > 0;) out << value.test(row, column);
    }
    return out;
}

std::ostream& operator<<(std::ostream& out, const request_matrix& value) {
    return out << value.by_input;
}

std::ostream& operator<<(std::ostream& out, connection value) {
    return out << value.input << "->" << value.output;
}

}  // namespace crosspoint::rtl
