/* What JavaScript cannot do for itself: give the C API pointers to its callbacks, and answer `getenv`.
 * src/engine.ts has the other side of each import. */
#include <stdint.h>
#include <stdlib.h>

#include "wcl.h"

#define FROM_HOST(name) __attribute__((import_module("host"), import_name(name)))

FROM_HOST("call") void host_call(void* number, WclCall* call);
FROM_HOST("read") void host_read(void* unused, const char* path, WclFileReply* reply);
FROM_HOST("list") void host_list(void* unused, const char* path, WclFileReply* reply);
FROM_HOST("resolve") void host_resolve(void* unused, const char* path, WclFileReply* reply);
/* Gives NULL, or a string that lasts until the variable is read again and has changed. */
FROM_HOST("environment") char* host_environment(const char* name);

bool define_host_function(WclVm* vm, const char* name, void* number) {
  return wcl_vm_define(vm, name, NULL, NULL, host_call, number, NULL);
}

bool use_host_files(WclVm* vm) {
  return wcl_vm_set_file_system(vm, host_read, host_list, host_resolve, NULL, NULL);
}

/* The C library's own would see the environment only as it was when the module started. */
char* getenv(const char* name) { return host_environment(name); }
