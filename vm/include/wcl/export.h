/* Marks what the libraries export. Everything else in them is hidden. */
#ifndef WCL_EXPORT_H
#define WCL_EXPORT_H

#if defined(__GNUC__)
#define WCL_API __attribute__((visibility("default")))
#else
#define WCL_API
#endif

#endif
