/* Marks what the libraries export. Everything else in them is hidden. */
#ifndef WCL_EXPORT_H
#define WCL_EXPORT_H

#if defined(_WIN32) && defined(WCL_EXPORTS)
#define WCL_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define WCL_API __attribute__((visibility("default")))
#else
#define WCL_API
#endif

#endif
