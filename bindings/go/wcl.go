// Package wcl evaluates the WCL configuration language.
//
// [Parse] and [ParseFile] evaluate a document once. [Compile] and [CompileFile] give a [Program] that can be run
// many times. A fault in a document is one of its diagnostics, and no error of those calls. Goroutines may share a
// Program and a Document.
package wcl

/*
#include <wcl.h>

void wclGoCall(uintptr_t context, WclCall* call);
void wclGoRelease(uintptr_t context);

// A context is a cgo.Handle, which Go may not hold as a pointer.
static void call_go(void* context, WclCall* call) { wclGoCall((uintptr_t)context, call); }
static void release_go(void* context) { wclGoRelease((uintptr_t)context); }
static bool define_go(WclVm* vm, const char* name, uintptr_t context) {
  return wcl_vm_define(vm, name, NULL, NULL, call_go, (void*)context, release_go);
}
*/
import "C"

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"runtime/cgo"
	"strings"
	"time"
)

// ParseOptions says what a document may read and spend. A nil pointer, or a zero field, means the default.
type ParseOptions struct {
	// RootDir is the folder that no import may leave: by default the entry file's, or for a text the current one.
	RootDir      string
	AllowImports *bool
	LibPaths     []string
	// AllowEnv holds globs of the variables of the environment that `env` may read.
	AllowEnv []string
	// Files maps paths to texts. If it is not nil, it stands in for the disk.
	Files map[string]string
	// Strict makes warnings errors, but for the lints.
	Strict bool
	// Deny and Allow name the warnings that become errors, and those that are dropped: by a code such as "W104",
	// a lint's name, or "all".
	Deny, Allow []string

	MaxImportDepth int
	MaxMacroDepth  int
	MaxLoopDepth   int
	MaxIterations  int64
	MaxMemory      int64
	MaxOutput      int64
	// Timeout is for the compile and one run together.
	Timeout time.Duration

	// Functions can be called by the document, concurrently if runs are concurrent. An error or a panic is E056.
	Functions map[string]func([]any) (any, error)
	// Variables are given to each run, before those of the run itself.
	Variables map[string]any

	// UseInt64 keeps ints and floats apart, as int64 and float64. Without it numbers are as in encoding/json: an
	// int arrives as a float64, unless only an int64 can hold it exactly, and a whole float64 is taken for an int.
	UseInt64 bool

	// Other sets any option by its name in <wcl.h>, such as "mergeConflictMode".
	Other map[string]any
}

func (options *ParseOptions) named() map[string]any {
	named := map[string]any{
		"rootDir":      options.RootDir,
		"allowImports": options.AllowImports,
		"libPaths":     options.LibPaths,
		"allowEnv":     options.AllowEnv,
		"strict":       options.Strict,
		"deny":         options.Deny,
		"allow":        options.Allow,
		"timeout":      options.Timeout.Seconds(),
	}
	for name, limit := range map[string]int64{
		"maxImportDepth": int64(options.MaxImportDepth),
		"maxMacroDepth":  int64(options.MaxMacroDepth),
		"maxLoopDepth":   int64(options.MaxLoopDepth),
		"maxIterations":  options.MaxIterations,
		"maxMemory":      options.MaxMemory,
		"maxOutput":      options.MaxOutput,
	} {
		if limit != 0 {
			named[name] = limit
		}
	}
	if options.Files != nil {
		named["files"] = options.Files
	}
	for name, value := range options.Other {
		named[name] = value
	}
	return named
}

func (options *ParseOptions) configure(vm *C.WclVm) error {
	set := func(name *C.char, value *C.WclData) C.bool { return C.wcl_vm_set_option(vm, name, value) }
	named, err := packEach(options.named(), false)
	if err != nil {
		return err
	}
	for name, value := range named {
		if err := setNamed(name, value, set); err != nil {
			return err
		}
	}
	for name, function := range options.Functions {
		text, err := cString(name)
		if err != nil {
			return err
		}
		host := C.uintptr_t(cgo.NewHandle(hostFunction{function, options.UseInt64}))
		if err := check(func() C.bool { return C.define_go(vm, text, host) }); err != nil {
			return err
		}
	}
	return nil
}

// withCanceller gives work a canceller that follows ctx, or nil if ctx cannot end.
func withCanceller(ctx context.Context, work func(*C.WclCanceller) error) error {
	if ctx.Done() == nil {
		return work(nil)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	canceller, err := newHandle(
		func() *C.WclCanceller { return C.wcl_canceller_new() },
		func(pointer *C.WclCanceller) { C.wcl_canceller_free(pointer) })
	if err != nil {
		return err
	}
	defer canceller.close()
	cancel := func(pointer *C.WclCanceller) error { C.wcl_canceller_cancel(pointer); return nil }
	// If the canceller is closed by then, the work is over.
	defer context.AfterFunc(ctx, func() { _ = canceller.use(cancel) })()
	if err := canceller.use(work); err != nil {
		return err
	}
	return ctx.Err()
}

// A Program is a compiled document.
type Program struct {
	handle       *handle[*C.WclProgram]
	diagnostics  []Diagnostic
	isUnreadable bool
	variables    map[string][]byte // Packed, so that the caller may change the map that they came from.
	useInt64     bool
}

func compile(ctx context.Context, options *ParseOptions, create func(*C.WclVm, *C.WclCanceller) *C.WclProgram) (*Program, error) {
	if options == nil {
		options = &ParseOptions{}
	}
	vm := C.wcl_vm_new()
	defer C.wcl_vm_free(vm)
	if err := options.configure(vm); err != nil {
		return nil, err
	}
	variables, err := packEach(options.Variables, options.UseInt64)
	if err != nil {
		return nil, err
	}
	program := &Program{variables: variables, useInt64: options.UseInt64}
	err = withCanceller(ctx, func(canceller *C.WclCanceller) (err error) {
		program.handle, err = newHandle(
			func() *C.WclProgram { return create(vm, canceller) },
			func(pointer *C.WclProgram) { C.wcl_program_free(pointer) })
		if err == nil {
			program.isUnreadable = C.wcl_program_status(program.handle.pointer) == C.WCL_UNREADABLE
			program.diagnostics, err = diagnostics(C.wcl_program_diagnostics(program.handle.pointer))
		}
		return err
	})
	if err != nil {
		program.Close()
		return nil, err
	}
	return program, nil
}

// Compile compiles a text. If ctx ends first, the error is that of ctx.
func Compile(ctx context.Context, source string, options *ParseOptions) (*Program, error) {
	return compile(ctx, options, func(vm *C.WclVm, canceller *C.WclCanceller) *C.WclProgram {
		return C.wcl_vm_compile(vm, chars(source), C.size_t(len(source)), nil, canceller)
	})
}

// CompileFile compiles a file with all that it imports. If that file cannot be read, the error is an *fs.PathError.
func CompileFile(ctx context.Context, path string, options *ParseOptions) (*Program, error) {
	text, err := cString(path)
	if err != nil {
		return nil, err
	}
	program, err := compile(ctx, options, func(vm *C.WclVm, canceller *C.WclCanceller) *C.WclProgram {
		return C.wcl_vm_compile_file(vm, text, canceller)
	})
	if err != nil || !program.isUnreadable {
		return program, err
	}
	program.Close()
	reason := errors.New(program.diagnostics[0].Message)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		reason = fs.ErrNotExist
	}
	return nil, &fs.PathError{Op: "read", Path: path, Err: reason}
}

// Diagnostics gives what is known before any run. A run reports these again.
func (program *Program) Diagnostics() []Diagnostic {
	return append([]Diagnostic(nil), program.diagnostics...)
}

// Run evaluates the program with these variables. If ctx ends first, the error is that of ctx.
func (program *Program) Run(ctx context.Context, variables map[string]any) (*Document, error) {
	own, err := packEach(variables, program.useInt64)
	if err != nil {
		return nil, err
	}
	run := C.wcl_run_options_new()
	defer C.wcl_run_options_free(run)
	set := func(name *C.char, value *C.WclData) C.bool { return C.wcl_run_options_set_variable(run, name, value) }
	for _, packed := range []map[string][]byte{program.variables, own} {
		for name, value := range packed {
			if err := setNamed(name, value, set); err != nil {
				return nil, err
			}
		}
	}
	doc := &Document{useInt64: program.useInt64}
	err = withCanceller(ctx, func(canceller *C.WclCanceller) error {
		if err := check(func() C.bool { return C.wcl_run_options_set_canceller(run, canceller) }); err != nil {
			return err
		}
		return program.handle.use(func(compiled *C.WclProgram) (err error) {
			doc.handle, err = newHandle(
				func() *C.WclDocument { return C.wcl_program_run(compiled, run) },
				func(pointer *C.WclDocument) { C.wcl_document_free(pointer) })
			return err
		})
	})
	if err != nil {
		doc.Close()
		return nil, err
	}
	return doc, nil
}

// Close frees the program. Its documents stay usable, and a run that is under way finishes.
func (program *Program) Close() error {
	if program != nil {
		program.handle.close()
	}
	return nil
}

func runOnce(program *Program, err error) (*Document, error) {
	if err != nil {
		return nil, err
	}
	defer program.Close()
	return program.Run(context.Background(), nil)
}

// Parse compiles a text and runs it once.
func Parse(source string, options *ParseOptions) (*Document, error) {
	return runOnce(Compile(context.Background(), source, options))
}

// ParseFile compiles a file and runs it once.
func ParseFile(path string, options *ParseOptions) (*Document, error) {
	return runOnce(CompileFile(context.Background(), path, options))
}

// FormatSource gives the text as `wcl fmt` lays it out, or its syntax errors as an *Error.
func FormatSource(source string) (string, error) {
	return output(func() *C.WclOutput { return C.wcl_format_source(chars(source), C.size_t(len(source)), nil) })
}

// ListLibraries gives the files that `import <name.wcl>` finds in the default folders, in the order of search.
func ListLibraries() ([]string, error) {
	paths, err := output(func() *C.WclOutput { return C.wcl_list_libraries() })
	return strings.FieldsFunc(paths, func(letter rune) bool { return letter == 0 }), err
}
