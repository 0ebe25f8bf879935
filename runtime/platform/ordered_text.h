// Makes the pieces of a long text on several threads, and hands them on in order, on the calling thread.
#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

namespace wcl::core {

using TextTaker = std::function<void(std::string_view)>;
// Takes the number of its thread, and that of the piece.
using PieceMaker = std::function<void(unsigned, std::size_t, const TextTaker&)>;

// `make` gives the text of one piece to its taker, in any number of calls, and must let an exception from the
// taker pass. `sink` may get the texts of several calls at once, but never part of one. Only a few pieces
// wait at a time, and only a bounded part of each, so the text need not fit in memory. If `make` or `sink`
// throws, the work stops and the exception is rethrown here.
void make_text_in_pieces(std::size_t piece_count, unsigned threads, const PieceMaker& make,
                         const TextTaker& sink);

}  // namespace wcl::core
