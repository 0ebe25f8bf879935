#include "vm/exec/lane_arithmetic.h"
#include "runtime/text/short_text.h"

#include <cmath>
#include <functional>

namespace wcl::core {
namespace {

using Form = LaneVector::Form;
using Ints = Lanes<std::int64_t>;

// Divides by multiplying with the divisor's reciprocal, which is several times as fast.
class Divisor {
 public:
  explicit Divisor(std::uint64_t divisor) : divisor_(divisor), reciprocal_(UINT64_MAX / divisor) {}

  // Truncates toward zero. The estimate is at most 1 too small.
  std::int64_t quotient_of(std::int64_t number) const {
    __extension__ using Wide = unsigned __int128;
    const auto sign = static_cast<std::uint64_t>(number >> 63);
    const std::uint64_t size = (static_cast<std::uint64_t>(number) ^ sign) - sign;
    auto estimate = static_cast<std::uint64_t>(static_cast<Wide>(size) * reciprocal_ >> 64);
    estimate += size - estimate * divisor_ >= divisor_ ? 1 : 0;
    return static_cast<std::int64_t>((estimate ^ sign) - sign);
  }

 private:
  std::uint64_t divisor_;
  std::uint64_t reciprocal_;
};

// `operation(a, b, result)` gives whether it has failed.
template <typename Result, typename T, typename Operation>
std::optional<LaneVector> each(Form form, Lanes<T> left, Lanes<T> right, LaneSet lanes, LaneRoom& room,
                               Operation operation) {
  Result* const out = room.as<Result>();
  bool has_failed = false;
  if (right.is_constant() && !left.is_constant() && lanes.size() == lanes.back() + 1U) {
    const T constant = right[0];
    for (std::size_t lane = 0; lane < lanes.size(); ++lane)
      has_failed |= operation(left.data[lane], constant, out[lane]);
  } else {
    for (const Lane lane : lanes) has_failed |= operation(left[lane], right[lane], out[lane]);
  }
  return has_failed ? std::nullopt : std::optional(LaneVector{form, out});
}

template <typename T>
std::optional<LaneVector> compare(Op op, Lanes<T> left, Lanes<T> right, LaneSet lanes, LaneRoom& room) {
  const auto by = [&](auto holds) {
    return each<bool>(Form::Bools, left, right, lanes, room, [holds](T a, T b, bool& out) {
      out = holds(a, b);
      return false;
    });
  };
  switch (op) {
    case Op::Equal: return by(std::equal_to<T>());
    case Op::NotEqual: return by(std::not_equal_to<T>());
    case Op::Less: return by(std::less<T>());
    case Op::LessEqual: return by(std::less_equal<T>());
    case Op::Greater: return by(std::greater<T>());
    case Op::GreaterEqual: return by(std::greater_equal<T>());
    default: return std::nullopt;
  }
}

std::optional<LaneVector> compute_ints(Op op, Ints left, Ints right, LaneSet lanes, LaneRoom& room) {
  using Int = std::int64_t;
  const auto by = [&](auto operation) { return each<Int>(Form::Ints, left, right, lanes, room, operation); };
  switch (op) {
    case Op::Add: return by([](Int a, Int b, Int& out) { return __builtin_add_overflow(a, b, &out); });
    case Op::Subtract: return by([](Int a, Int b, Int& out) { return __builtin_sub_overflow(a, b, &out); });
    case Op::Multiply: return by([](Int a, Int b, Int& out) { return __builtin_mul_overflow(a, b, &out); });
    case Op::Divide:
    case Op::Remainder: break;
    default: return compare(op, left, right, lanes, room);
  }
  const bool wants_quotient = op == Op::Divide;
  if (right.is_constant() && right[0] > 0) {
    return by(
        [wants_quotient, divisor = Divisor(static_cast<std::uint64_t>(right[0]))](Int a, Int b, Int& out) {
          const Int quotient = divisor.quotient_of(a);
          out = wants_quotient ? quotient : a - quotient * b;
          return false;
        });
  }
  return by([wants_quotient](Int a, Int b, Int& out) {
    if (b == 0 || b == -1) return true;
    out = wants_quotient ? a / b : a % b;
    return false;
  });
}

std::optional<LaneVector> compute_floats(Op op, Lanes<double> left, Lanes<double> right, LaneSet lanes,
                                         LaneRoom& room) {
  const auto by = [&](auto operation) {
    return each<double>(Form::Floats, left, right, lanes, room, [operation](double a, double b, double& out) {
      return !std::isfinite(out = operation(a, b));
    });
  };
  switch (op) {
    case Op::Add: return by(std::plus<>());
    case Op::Subtract: return by(std::minus<>());
    case Op::Multiply: return by(std::multiplies<>());
    case Op::Divide: return by(std::divides<>());
    default: return compare(op, left, right, lanes, room);
  }
}

// Nothing unless each is exactly a float, as comparing needs.
std::optional<Lanes<double>> as_floats(Ints ints, LaneSet lanes, LaneRoom& room) {
  constexpr std::int64_t kExact = std::int64_t{1} << 53;
  double* const out = room.as<double>();
  for (const Lane lane : ints.is_constant() ? lanes.first(1) : lanes) {
    const std::int64_t number = ints[lane];
    if (number < -kExact || number > kExact) return std::nullopt;
    out[lane & ints.mask] = static_cast<double>(number);
  }
  return Lanes<double>{out, ints.mask};
}

}  // namespace

std::optional<LaneVector> compute_numbers(Op op, const LaneVector& left, const LaneVector& right,
                                          LaneSet lanes, LaneRoom& result, std::span<LaneRoom, 2> spare) {
  if (op < Op::Add || op > Op::GreaterEqual) return std::nullopt;
  const std::optional<Ints> left_ints = left.ints(lanes, spare[0]);
  const std::optional<Ints> right_ints = right.ints(lanes, spare[1]);
  if (left_ints && right_ints) return compute_ints(op, *left_ints, *right_ints, lanes, result);
  // An int never equals a float.
  if ((left_ints || right_ints) && (op == Op::Equal || op == Op::NotEqual)) return std::nullopt;
  const auto left_floats = left_ints ? as_floats(*left_ints, lanes, spare[0]) : left.floats(lanes, spare[0]);
  const auto right_floats =
      right_ints ? as_floats(*right_ints, lanes, spare[1]) : right.floats(lanes, spare[1]);
  if (!left_floats || !right_floats) return std::nullopt;
  return compute_floats(op, *left_floats, *right_floats, lanes, result);
}

std::optional<LaneVector> join_texts(Heap& heap, const LaneVector& left, const LaneVector& right,
                                     LaneSet lanes, LaneRoom& result, std::span<LaneRoom, 2> spare) {
  // `join_strings` lets a longer result grow in place.
  constexpr std::uint64_t kLongest = 127;
  const Lanes<Value> firsts = left.values(lanes, spare[0]);
  const Lanes<Value> seconds = right.values(lanes, spare[1]);
  std::size_t bytes = 0;
  for (const Lane lane : lanes) {
    const std::uint64_t size = std::uint64_t{firsts[lane].size()} + seconds[lane].size();
    if (!firsts[lane].is(Tag::String) || !seconds[lane].is(Tag::String) || size > kLongest)
      return std::nullopt;
    bytes += static_cast<std::size_t>(size);
  }
  char* out = heap.array<char>(bytes + 1);
  for (const Lane lane : lanes) {
    char* const begin = out;
    out = copy_text(copy_text(out, firsts[lane].text()), seconds[lane].text());
    result.values[lane] = Value::string({begin, out});
  }
  return LaneVector{Form::Values, result.values.data()};
}

}  // namespace wcl::core
