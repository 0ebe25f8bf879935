// Why a query found nothing, where the likely reason is a mistyped name.
#pragma once

#include <string>

#include "wcl/vm.h"

namespace wcl::cli {

// Empty if every name seems right. The pipeline ran on the document without an error.
std::string advice_for_empty_query(const Document& document, const std::string& pipeline);

}  // namespace wcl::cli
