// The slow headers that most files include. Where no compiler cache is in use, they are compiled once for a
// whole target. Each file must still include what it uses.
#include <absl/hash/hash.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <charconv>
#include <chrono>
#include <cmath>
#include <functional>
#include <map>
#include <memory>
#include <memory_resource>
#include <mutex>
#include <optional>
#include <ranges>
#include <span>
#include <stop_token>
#include <string>
#include <variant>
#include <vector>
