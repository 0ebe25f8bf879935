// Says which sanitizer the build has, and tells AddressSanitizer which parts of an arena are in use. In other
// builds those functions do nothing.
#pragma once

#include <cstddef>

#if defined(__SANITIZE_ADDRESS__)
#define WCL_ASAN 1
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define WCL_ASAN 1
#endif
#endif

#if defined(__SANITIZE_THREAD__)
#define WCL_TSAN 1
#elif defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define WCL_TSAN 1
#endif
#endif

#ifdef WCL_ASAN
#include <sanitizer/asan_interface.h>
#endif

namespace wcl::core {

#ifdef WCL_TSAN
inline constexpr bool kChecksThreads = true;
#else
inline constexpr bool kChecksThreads = false;
#endif

#ifdef WCL_ASAN

inline constexpr bool kChecksAddresses = true;
inline void poison(void* address, std::size_t size) { __asan_poison_memory_region(address, size); }
inline void unpoison(void* address, std::size_t size) { __asan_unpoison_memory_region(address, size); }

#else

inline constexpr bool kChecksAddresses = false;
inline void poison(void* /*address*/, std::size_t /*size*/) {}
inline void unpoison(void* /*address*/, std::size_t /*size*/) {}

#endif

}  // namespace wcl::core
