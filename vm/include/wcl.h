/* WCL for C99, and for bindings to other languages. Values cross the boundary as JSON.
 *
 * Each string is UTF-8 and ends in a zero byte. What you pass is copied. What you get is yours, and goes to
 * wcl_ffi_string_free.
 *
 * A fault in a document is one of its diagnostics. A call that fails for another reason, such as a null
 * pointer, malformed options or a lack of memory, gives NULL, and wcl_ffi_last_error says why.
 *
 * A document never changes, so threads may read and query it together. Calls share nothing else.
 */
#ifndef WCL_H
#define WCL_H

#include <stdbool.h>
#include <stdint.h>

#include "wcl/export.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct WclDocument WclDocument;

/* Evaluates a text. `options_json` is NULL, empty, or an object with any of these keys and no other:
 *
 *   variables          object            rootDir            string
 *   allowImports       bool              libPaths           array of strings
 *   allowEnv           array of globs
 *   noDefaultLibPaths  bool              schemaFiles        array of strings
 *   strict             bool              mergeConflictMode  "strict" or "lastWins"
 *   maxIterations      integer           maxLoopIterations  integer
 *   maxMemory          bytes             maxOutput          bytes
 *   timeout            seconds           maxImportDepth     integer
 *   maxMacroDepth      integer           maxLoopDepth       integer
 *   jobs               integer
 *
 * They mean what their namesakes in <wcl/options.h> do. A key whose value is null keeps its default. */
WCL_API WclDocument* wcl_ffi_parse(const char* source, const char* options_json);

/* Evaluates a file. Gives NULL if that file cannot be read. */
WCL_API WclDocument* wcl_ffi_parse_file(const char* path, const char* options_json);

/* A host function. It gets its arguments as a JSON array, which lives until it returns, and gives one JSON
 * value in memory from malloc, which the library frees. NULL, "ERR:" followed by a message, or malformed JSON
 * is the error E056 at the call. It runs on the calling thread and may call any function here. Neither the
 * number nor the order of its calls is promised. */
typedef char* (*WclCallbackFn)(void* ctx, const char* args_json);

/* As wcl_ffi_parse, with `func_count` host functions. `func_contexts` gives each its `ctx`, and may be NULL.
 * A query may call them too, so the contexts must live for as long as the document is queried. */
WCL_API WclDocument* wcl_ffi_parse_with_functions(const char* source, const char* options_json,
                                                  const char* const* func_names,
                                                  const WclCallbackFn* func_callbacks,
                                                  const uintptr_t* func_contexts, uintptr_t func_count);

/* Takes NULL too. */
WCL_API void wcl_ffi_document_free(WclDocument* doc);

/* True for NULL. */
WCL_API bool wcl_ffi_document_has_errors(const WclDocument* doc);

/* What `wcl eval --compact` prints, without the line end. For a document that has errors or passes maxOutput
 * that is the empty string, and wcl_ffi_last_error says why. */
WCL_API char* wcl_ffi_document_values(const WclDocument* doc);

/* An array of the errors, or of the errors and warnings. Each is an object with the keys severity, code,
 * message, file, line, column, end_line, end_column and notes. */
WCL_API char* wcl_ffi_document_errors(const WclDocument* doc);
WCL_API char* wcl_ffi_document_diagnostics(const WclDocument* doc);

/* An array of the top-level blocks, or of those of one kind; an empty one after an error. A block is
 *
 *   {"kind": "service", "id": "api" or null, "attributes": {...}, "children": [BLOCK, ...],
 *    "decorators": [{"name": "tag", "args": {...}}, ...]}
 *
 * An argument whose parameter has no name is keyed by its position: "_0", "_1" and so on. */
WCL_API char* wcl_ffi_document_blocks(const WclDocument* doc);
WCL_API char* wcl_ffi_document_blocks_of_type(const WclDocument* doc, const char* kind);

/* Runs a pipeline such as `service | .port`. Gives {"ok": [ITEM, ...]}, in which an item that is a block has
 * the form above, or {"error": "MESSAGE"} for any failure. */
WCL_API char* wcl_ffi_document_query(const WclDocument* doc, const char* query);

/* The .wcl files in the default library folders, in the order of search: {"ok": [PATH, ...]}, or
 * {"error": "MESSAGE"}. */
WCL_API char* wcl_ffi_list_libraries(void);

/* Takes NULL too. */
WCL_API void wcl_ffi_string_free(char* s);

/* Why this thread's latest call failed, or NULL if it did not. Only calls that give a document or JSON count,
 * and passing on a NULL document keeps the reason for it. */
WCL_API char* wcl_ffi_last_error(void);

#ifdef __cplusplus
}
#endif

#endif
