/* Evaluates a document with a variable and a host function, and queries it. */
#include <stdio.h>
#include <stdlib.h>
#include <wcl.h>

static const char kSource[] =
    "for name, index in [\"mail\", \"chat\"] {\n"
    "  listener ${name} { host = \"${name}.${domain}\", port = port_for(index) }\n"
    "}\n";

/* `ctx` points to the first port, and the arguments are JSON, such as [1]. */
static char* port_for(void* ctx, const char* args_json) {
  enum { kRoom = 64 };
  char* result = malloc(kRoom);
  int index = 0;
  if (result == NULL) return NULL;
  if (sscanf(args_json, "[%3d]", &index) == 1) {
    snprintf(result, kRoom, "%d", *(const int*)ctx + index);
  } else {
    snprintf(result, kRoom, "ERR:expected an integer");
  }
  return result;
}

static void print_and_free(FILE* stream, char* text) {
  fprintf(stream, "%s\n", text != NULL ? text : "out of memory");
  wcl_ffi_string_free(text);
}

int main(void) {
  int first_port = 7000;
  const char* names[] = {"port_for"};
  const WclCallbackFn callbacks[] = {port_for};
  const uintptr_t contexts[] = {(uintptr_t)&first_port};
  const char* options = "{\"allowImports\": false, \"variables\": {\"domain\": \"example.org\"}}";
  int status = 0;

  WclDocument* doc = wcl_ffi_parse_with_functions(kSource, options, names, callbacks, contexts, 1);
  if (doc == NULL) {
    print_and_free(stderr, wcl_ffi_last_error());
    return 2;
  }
  if (wcl_ffi_document_has_errors(doc)) {
    print_and_free(stderr, wcl_ffi_document_errors(doc));
    status = 1;
  } else {
    print_and_free(stdout, wcl_ffi_document_values(doc));
    print_and_free(stdout, wcl_ffi_document_query(doc, "listener | .port > 7000 | .host"));
  }
  wcl_ffi_document_free(doc);
  return status;
}
