// Makes the pieces of a long text on several threads, and hands them on in order, on the calling thread.
#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

namespace wcl::core {

using TextTaker = std::function<void(std::string_view)>;

// `make(number, take)` gives the text of one piece to `take`, in any number of calls, and must let an
// exception from `take` pass. Only a few pieces wait at a time, and only a bounded part of each, so the text
// need not fit in memory. If `make` or `sink` throws, the work stops and the exception is rethrown here.
void make_text_in_pieces(std::size_t piece_count, unsigned threads,
                         const std::function<void(std::size_t, const TextTaker&)>& make,
                         const TextTaker& sink);

}  // namespace wcl::core
