/* WCL for C99, and for bindings to other languages. Compile a document once, and run it many times:
 *
 *   WclVm* vm = wcl_vm_new();
 *   WclProgram* program = wcl_vm_compile_file(vm, "config/main.wcl", NULL);
 *   WclDocument* doc = wcl_program_run(program, NULL);
 *   int64_t port;
 *   if (wcl_value_int(wcl_value_get(wcl_document_root(doc), "port"), &port)) listen_on(port);
 *
 * Text is UTF-8. A string ends in a zero byte, unless its size is passed with it. What you pass is copied.
 *
 * A handle that you get without `const` is yours. It goes to its `_free` function, which takes NULL too, and
 * handles may be freed in any order. A `const` pointer or a WclText lives as long as what it came from.
 *
 * A fault in a document is a diagnostic. A call that fails for another reason, such as a null pointer, a bad
 * option or a lack of memory, gives NULL or false, and wcl_last_error says why. Passing that NULL on fails
 * too and keeps the reason, so one check at the end of a chain covers each step.
 *
 * Threads may share a WclVm, a WclCanceller, and any handle that they pass as `const`.
 * Later releases may add values to each enum, names to the options, and keys to each packed map.
 */
#ifndef WCL_H
#define WCL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "wcl/export.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct WclBlock WclBlock;
typedef struct WclCall WclCall;
typedef struct WclCanceller WclCanceller;
typedef struct WclData WclData;
typedef struct WclDiagnostic WclDiagnostic;
typedef struct WclDiagnostics WclDiagnostics;
typedef struct WclDocument WclDocument;
typedef struct WclFileReply WclFileReply;
typedef struct WclOutput WclOutput;
typedef struct WclProgram WclProgram;
typedef struct WclRunOptions WclRunOptions;
typedef struct WclVm WclVm;

/* A view of text, which need not end in a zero byte. `data` is never NULL. */
typedef struct WclText {
  const char* data;
  size_t size;
} WclText;

/* A view of a value, laid out as in the JSON output. Copy it freely, and free nothing. It is valid while its
 * document lives, or until the host function that received it returns. All zeros is a missing value. */
typedef struct WclValue {
  uint64_t opaque[12];
} WclValue;

/* Of the library that is linked, such as "1.0.0". */
WCL_API const char* wcl_version(void);

/* Why this thread's latest call that can fail did so, or "" if it did not. Valid until the next such call. */
WCL_API const char* wcl_last_error(void);

/* ---- Data: values on their way in, as options, variables and the results of host functions ---- */

/* Text that is not UTF-8, a float that is not finite, a repeated key and malformed JSON are found when the
 * data is used. Data may nest 512 levels deep. Each function that takes a `WclData*` named `value` takes it
 * over, even if it fails. */
WCL_API WclData* wcl_data_null(void);
WCL_API WclData* wcl_data_bool(bool truth);
WCL_API WclData* wcl_data_int(int64_t number);
WCL_API WclData* wcl_data_float(double number);
WCL_API WclData* wcl_data_string(const char* text, size_t size);
WCL_API WclData* wcl_data_json(const char* json, size_t size);
WCL_API WclData* wcl_data_copy(WclValue original);
/* These start empty. Only what they give can be added to. */
WCL_API WclData* wcl_data_list(void);
WCL_API WclData* wcl_data_map(void);
WCL_API bool wcl_data_append(WclData* list, WclData* value);
WCL_API bool wcl_data_put(WclData* map, const char* key, size_t key_size, WclData* value);
WCL_API void wcl_data_free(WclData* data);

/* ---- A VM: options, host functions and files. A program keeps those that it was compiled with. ---- */

WCL_API WclVm* wcl_vm_new(void);
WCL_API void wcl_vm_free(WclVm* vm);

/* Sets one of these options. Any other name is refused, and null changes nothing.
 *
 *   rootDir            string            allowImports       bool
 *   deny               list of strings   allow              list of strings
 *   libPaths           list of strings   noDefaultLibPaths  bool
 *   schemaFiles        list of strings   mergeConflictMode  "strict" or "lastWins"
 *   strict             bool              jobs               int
 *   maxIterations      int               maxLoopIterations  int
 *   maxMemory          bytes             maxOutput          bytes
 *   timeout            seconds           maxImportDepth     int
 *   maxMacroDepth      int               maxLoopDepth       int
 *   allowEnv           list of globs
 *   files              a map from paths to texts, which then stands in for the disk
 *
 * They mean what their namesakes in <wcl/options.h> do. */
WCL_API bool wcl_vm_set_option(WclVm* vm, const char* name, WclData* value);

/* Called once, on any thread, when no VM, program or document needs the context any more, or at once if the
 * call that was given it fails. It may be NULL. */
typedef void (*WclRelease)(void* context);

/* A host function. It runs on the thread that runs or queries, and may call any function here. Concurrent
 * runs call it concurrently, and neither the number nor the order of its calls is promised. */
typedef void (*WclFunction)(void* context, WclCall* call);

/* Replaces any function of that name. `signature` and `doc` are for `fn_signature`, and may be NULL. */
WCL_API bool wcl_vm_define(WclVm* vm, const char* name, const char* signature, const char* doc,
                           WclFunction function, void* context, WclRelease release);

WCL_API size_t wcl_call_count(const WclCall* call);
/* Missing past the last one. */
WCL_API WclValue wcl_call_argument(const WclCall* call, size_t index);
/* The last of these two calls holds, and with neither the result is null. A failure, a NULL result, or one
 * that no document can hold is the error E056 at the call. */
WCL_API void wcl_call_return(WclCall* call, WclData* value);
WCL_API void wcl_call_fail(WclCall* call, const char* message, size_t size);

typedef enum WclEntryType {
  WCL_ENTRY_FILE = 0,
  WCL_ENTRY_FOLDER = 1,
  WCL_ENTRY_LINK = 2,
  WCL_ENTRY_OTHER = 3
} WclEntryType;

typedef enum WclFileError {
  WCL_FILE_NOT_FOUND = 0, /* The one that `import?` forgives. */
  WCL_FILE_DENIED = 1,
  WCL_FILE_FAILED = 2
} WclFileError;

/* Answers a question about a path, whose parts are joined by `/`. The library's own threads may call it too,
 * several at once. */
typedef void (*WclFileFunction)(void* context, const char* path, WclFileReply* reply);

/* Makes every file come from these functions, in place of the disk or the option `files`.
 *
 *   read     replies with the file's bytes. With no reply, the file is not found.
 *   list     replies with each entry of a folder, in any order, without `.` and `..`.
 *   resolve  replies with the absolute path of a file or folder, with no link, `.` or `..` in it. Whether a
 *            path stays within the root folder is judged by this. With no reply, it is not found. */
WCL_API bool wcl_vm_set_file_system(WclVm* vm, WclFileFunction read, WclFileFunction list,
                                    WclFileFunction resolve, void* context, WclRelease release);
WCL_API void wcl_file_reply_bytes(WclFileReply* reply, const char* bytes, size_t size);
WCL_API void wcl_file_reply_entry(WclFileReply* reply, const char* name, WclEntryType type);
WCL_API void wcl_file_reply_error(WclFileReply* reply, WclFileError error);

/* ---- Compiling and running ---- */

/* Cancelling ends each compile and run that has this canceller with E057, now and later. Any thread may
 * cancel, and so may a signal handler. */
WCL_API WclCanceller* wcl_canceller_new(void);
WCL_API void wcl_canceller_cancel(WclCanceller* canceller);
WCL_API void wcl_canceller_free(WclCanceller* canceller);

/* Anything but WCL_OK comes with at least one error among the diagnostics. */
typedef enum WclStatus {
  WCL_OK = 0,
  WCL_INVALID = 1,     /* The document is at fault, passed a limit or was cancelled. Also for NULL. */
  WCL_UNREADABLE = 2,  /* The entry file could not be read. */
  WCL_NO_SUCH_PATH = 3 /* The selected path is malformed, or names nothing. */
} WclStatus;

/* Reads, parses and compiles a file with all that it imports. `canceller` may be NULL. */
WCL_API WclProgram* wcl_vm_compile_file(const WclVm* vm, const char* path, const WclCanceller* canceller);
/* The same for a text. Diagnostics show `name`, which may be NULL. If it names a file, imports are relative
 * to its folder, and otherwise to the root folder. */
WCL_API WclProgram* wcl_vm_compile(const WclVm* vm, const char* text, size_t size, const char* name,
                                   const WclCanceller* canceller);
/* What is known before any run. A program with errors may still be run, which reports them again. */
WCL_API WclStatus wcl_program_status(const WclProgram* program);
WCL_API const WclDiagnostics* wcl_program_diagnostics(const WclProgram* program);
WCL_API void wcl_program_free(WclProgram* program);

/* Compiles a text as wcl_vm_compile does, and gives its errors, or else what `wcl inspect` prints for the
 * `form` "ir" or "bytecode". That text is for people, and changes between releases. */
WCL_API WclOutput* wcl_vm_list_code(const WclVm* vm, const char* text, size_t size, const char* name,
                                    const char* form);

WCL_API WclRunOptions* wcl_run_options_new(void);
/* Replaces the entry file's top-level `let` and the export of that name, or else defines the name for every
 * file. Setting a name again replaces its value. */
WCL_API bool wcl_run_options_set_variable(WclRunOptions* options, const char* name, WclData* value);
/* A path such as `service.api.ports[0]`. The document's root is then that value, and only what it needs is
 * evaluated and checked. */
WCL_API bool wcl_run_options_set_select(WclRunOptions* options, const char* path);
/* NULL takes the canceller away. */
WCL_API bool wcl_run_options_set_canceller(WclRunOptions* options, const WclCanceller* canceller);
WCL_API void wcl_run_options_free(WclRunOptions* options);

/* `options` may be NULL. */
WCL_API WclDocument* wcl_program_run(const WclProgram* program, const WclRunOptions* options);

/* ---- A document: the result of a run or a query, which never changes ---- */

WCL_API WclStatus wcl_document_status(const WclDocument* doc);
/* The compile's and the run's, in source order, and at most 100. */
WCL_API const WclDiagnostics* wcl_document_diagnostics(const WclDocument* doc);
/* The top level as a block, or the selected value, or a query's list. After an error it is missing. */
WCL_API WclValue wcl_document_root(const WclDocument* doc);
/* Runs a pipeline such as `service | .port`. The answer is a list, with diagnostics of its own. */
WCL_API WclDocument* wcl_document_query(const WclDocument* doc, const char* pipeline);
WCL_API void wcl_document_free(WclDocument* doc);

/* ---- Output: bytes, or the errors that kept them from being made ---- */

/* A zero byte follows the bytes. There are none if there are diagnostics. */
WCL_API const char* wcl_output_data(const WclOutput* output);
WCL_API size_t wcl_output_size(const WclOutput* output);
WCL_API const WclDiagnostics* wcl_output_diagnostics(const WclOutput* output);
WCL_API void wcl_output_free(WclOutput* output);

/* Writes "<redacted>" for each `@sensitive` value. */
#define WCL_WRITE_REDACT 1U

/* What `wcl eval` prints. `format` is "json", "compact-json", "yaml" or "toml"; or for a selected value or a
 * query's answer, "yaml-stream" (of a list), "text" (of a string) or "csv" (of a list of maps). The errors
 * are those of the document, E057 past maxOutput, or E058 for what the format cannot hold. */
WCL_API WclOutput* wcl_document_write(const WclDocument* doc, const char* format, uint32_t flags);

/* What to watch for a change: the resolved paths of the files that were read, or of the folders in which a
 * new file could change the result. A zero byte ends each path. */
WCL_API WclOutput* wcl_document_files_read(const WclDocument* doc);
WCL_API WclOutput* wcl_document_folders_read(const WclDocument* doc);
/* The .wcl files in the default library folders, in the order of search. A zero byte ends each path. */
WCL_API WclOutput* wcl_list_libraries(void);

/* The text as `wcl fmt` lays it out, in UTF-8 with `\n` for line ends, or its syntax errors. Those show
 * `name`, which may be NULL. */
WCL_API WclOutput* wcl_format_source(const char* text, size_t size, const char* name);

/* ---- Diagnostics. Their codes and places are stable between releases, but their wording is not. ---- */

WCL_API size_t wcl_diagnostics_count(const WclDiagnostics* list);
/* NULL past the last one. */
WCL_API const WclDiagnostic* wcl_diagnostics_at(const WclDiagnostics* list, size_t index);

/* Otherwise it is a warning. */
WCL_API bool wcl_diagnostic_is_error(const WclDiagnostic* diagnostic);
WCL_API const char* wcl_diagnostic_code(const WclDiagnostic* diagnostic);
WCL_API const char* wcl_diagnostic_message(const WclDiagnostic* diagnostic);
/* Lines and columns count from 1, columns in code points. The end is just past the last character. With no
 * place, the file is "" and the numbers are 0. */
WCL_API const char* wcl_diagnostic_file(const WclDiagnostic* diagnostic);
WCL_API uint32_t wcl_diagnostic_line(const WclDiagnostic* diagnostic);
WCL_API uint32_t wcl_diagnostic_column(const WclDiagnostic* diagnostic);
WCL_API uint32_t wcl_diagnostic_end_line(const WclDiagnostic* diagnostic);
WCL_API uint32_t wcl_diagnostic_end_column(const WclDiagnostic* diagnostic);
/* A remedy, or an import, macro call or loop round that led to the place. NULL past the last one. */
WCL_API const char* wcl_diagnostic_note(const WclDiagnostic* diagnostic, size_t index);
/* As `wcl` prints it, with the source line. `color` adds ANSI escapes. */
WCL_API WclOutput* wcl_diagnostic_render(const WclDiagnostic* diagnostic, bool color);

/* ---- Reading values, which copies nothing ---- */

typedef enum WclType {
  WCL_TYPE_MISSING = 0, /* From a key or index that does not exist. */
  WCL_TYPE_NULL = 1,
  WCL_TYPE_BOOL = 2,
  WCL_TYPE_INT = 3,
  WCL_TYPE_FLOAT = 4,
  WCL_TYPE_STRING = 5,
  WCL_TYPE_IDENTIFIER = 6,
  WCL_TYPE_SYMBOL = 7,
  WCL_TYPE_LIST = 8,  /* Sets and tensors too. */
  WCL_TYPE_TABLE = 9, /* Reads as a list of maps. */
  WCL_TYPE_MAP = 10,
  WCL_TYPE_BLOCK = 11,   /* Reads as a map of its body, and wcl_value_block tells the rest. */
  WCL_TYPE_FUNCTION = 12 /* Only among the arguments of a host function or a decorator. */
} WclType;

WCL_API WclType wcl_value_type(WclValue value);
/* Whether it is, or lies within, an attribute or column marked `@sensitive`. */
WCL_API bool wcl_value_is_sensitive(WclValue value);

/* For another type these leave `*result` alone and fail, with a reason that names the value's path. A float
 * may be read from an int, and a string from an identifier or a symbol. */
WCL_API bool wcl_value_bool(WclValue value, bool* result);
WCL_API bool wcl_value_int(WclValue value, int64_t* result);
WCL_API bool wcl_value_float(WclValue value, double* result);
WCL_API bool wcl_value_string(WclValue value, WclText* result);

/* How many elements a list has, or entries a map; 0 for anything else. */
WCL_API size_t wcl_value_size(WclValue value);
/* The element of a list, or the value of a map's entry. What is not there is missing, as is all below it. */
WCL_API WclValue wcl_value_at(WclValue value, size_t index);
WCL_API WclValue wcl_value_get(WclValue map, const char* key);
/* The key of a map's entry; empty for anything else. */
WCL_API WclText wcl_value_key(WclValue map, size_t index);
/* Compact JSON, with no line end. Fails if the value is missing, holds a function or passes maxOutput. */
WCL_API WclOutput* wcl_value_json(WclValue value);

/* A block as it was written, merged and expanded. The children of a document's root are its top-level
 * blocks. Its texts and values live as long as the document. Fails within a host function, where the
 * document is unfinished. An index past the end gives an empty text or a missing value. */
WCL_API WclBlock* wcl_value_block(WclValue value);
WCL_API WclText wcl_block_kind(const WclBlock* block);
/* Empty if it has none. */
WCL_API WclText wcl_block_id(const WclBlock* block);
WCL_API WclText wcl_block_file(const WclBlock* block);
WCL_API uint32_t wcl_block_line(const WclBlock* block);
WCL_API uint32_t wcl_block_column(const WclBlock* block);
WCL_API size_t wcl_block_attribute_count(const WclBlock* block);
WCL_API WclText wcl_block_attribute_name(const WclBlock* block, size_t index);
WCL_API WclValue wcl_block_attribute(const WclBlock* block, size_t index);
WCL_API size_t wcl_block_child_count(const WclBlock* block);
WCL_API WclValue wcl_block_child(const WclBlock* block, size_t index);
WCL_API size_t wcl_block_decorator_count(const WclBlock* block);
WCL_API WclText wcl_block_decorator_name(const WclBlock* block, size_t decorator);
WCL_API size_t wcl_block_argument_count(const WclBlock* block, size_t decorator);
/* Empty for a positional argument whose parameter is not known. */
WCL_API WclText wcl_block_argument_name(const WclBlock* block, size_t decorator, size_t index);
WCL_API WclValue wcl_block_argument(const WclBlock* block, size_t decorator, size_t index);
WCL_API void wcl_block_free(WclBlock* block);

/* ---- Packed values: a whole value in one call, for languages in which a call into C is costly ----
 *
 * A packed value is a tag byte and what this list shows. Numbers are little-endian, and not aligned.
 *
 *   0 null   1 false   2 true   3 int: int64   4 float: double   5 string: TEXT
 *   6 list:  a uint32 count, and that many values
 *   7 map:   a uint32 count, and that many times a KEY and a value
 *   8 block: a map, with its tag, of kind, id (or null), attributes, children (blocks), decorators (maps of
 *            name and args), file, line and column. An argument with no name is keyed "_0", "_1" and so on.
 *
 * A TEXT is a uint32 size and that many bytes. A KEY is a uint32. If that is 0, a TEXT follows, which is the
 * next key of the whole packed value, counting from 1; any other number repeats that key. So a reader makes
 * each key once, and a writer may always write 0.
 *
 * Packing gives the errors of a faulty document, and E057 where the JSON would certainly pass maxOutput. */

/* The root, as the JSON output has it: blocks are maps, and identifiers and symbols are strings. */
WCL_API WclOutput* wcl_document_pack(const WclDocument* doc);
/* A list of the top-level blocks. With a `kind` that is not NULL, only those of that kind. */
WCL_API WclOutput* wcl_document_pack_blocks(const WclDocument* doc, const char* kind);
/* Runs a query. An item of its list that is a block has the tag of one. */
WCL_API WclOutput* wcl_document_pack_query(const WclDocument* doc, const char* pipeline);
/* A list of the arguments. A function among them is the error E050. */
WCL_API WclOutput* wcl_call_pack(const WclCall* call);
/* A list of maps with the keys severity ("error" or "warning"), code, message, file, line, column, end_line,
 * end_column, notes and rendered. */
WCL_API WclOutput* wcl_diagnostics_pack(const WclDiagnostics* list);
/* Takes any tag but a block's. */
WCL_API WclData* wcl_data_unpack(const char* bytes, size_t size);

/* ---- The JSON API: one call evaluates, and values cross as JSON ----
 *
 * Each string that you get here is yours, and goes to wcl_ffi_string_free. Documents from here and from
 * above are interchangeable. */

/* Evaluates a text. `options_json` is NULL, empty, or an object with the options of wcl_vm_set_option and
 * with `variables`, which is an object too. */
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
