//! Evaluates the WCL configuration language. A fault in a document is one of its diagnostics, and no error of `parse`.
//! All that this module allocates comes from the caller's allocator; the engine's own memory is bounded by `max_memory`.

const std = @import("std");
const native = @import("native.zig");
const settings = @import("options.zig");
const c = native.c;
const Allocator = std.mem.Allocator;

pub const Canceller = settings.Canceller;
pub const Document = @import("Document.zig");
pub const File = settings.File;
pub const Function = settings.Function;
pub const Functions = settings.Functions;
pub const ParseOptions = settings.ParseOptions;
pub const Program = @import("Program.zig");
pub const WclError = native.WclError;
pub const lastError = native.lastError;

/// Compiles a text and runs it once.
pub fn parse(allocator: Allocator, source: []const u8, options: ?ParseOptions) WclError!Document {
    return runOnce(allocator, try compile(allocator, source, options), options orelse .{});
}

/// Compiles a file and runs it once.
pub fn parseFile(allocator: Allocator, path: []const u8, options: ?ParseOptions) WclError!Document {
    return runOnce(allocator, try compileFile(allocator, path, options), options orelse .{});
}

/// The same as `parse`, with `functions` among the options.
pub fn parseWithFunctions(allocator: Allocator, source: []const u8, options: ?ParseOptions, functions: Functions) WclError!Document {
    var all = options orelse ParseOptions{};
    all.functions = functions;
    return parse(allocator, source, all);
}

pub fn compile(allocator: Allocator, source: []const u8, options: ?ParseOptions) WclError!Program {
    const vm = c.wcl_vm_new();
    defer c.wcl_vm_free(vm);
    try settings.configure(allocator, vm, options orelse .{});
    return .{ .handle = c.wcl_vm_compile(vm, source.ptr, source.len, null, cancellerOf(options)) orelse return error.OutOfMemory };
}

pub fn compileFile(allocator: Allocator, path: []const u8, options: ?ParseOptions) WclError!Program {
    const text = try native.cString(allocator, path, error.ParseFileFailed);
    defer allocator.free(text);
    const vm = c.wcl_vm_new();
    defer c.wcl_vm_free(vm);
    try settings.configure(allocator, vm, options orelse .{});
    const program = c.wcl_vm_compile_file(vm, text, cancellerOf(options)) orelse return error.OutOfMemory;
    if (c.wcl_program_status(program) != c.WCL_UNREADABLE) return .{ .handle = program };
    defer c.wcl_program_free(program);
    return native.refused(error.ParseFileFailed, c.wcl_program_diagnostics(program));
}

/// The text as `wcl fmt` lays it out.
pub fn formatSource(allocator: Allocator, source: []const u8) WclError![]u8 {
    return native.takeBytes(allocator, c.wcl_format_source(source.ptr, source.len, null));
}

/// An object whose key "ok" holds the files that `import <name.wcl>` finds in the default folders.
pub fn listLibraries(allocator: Allocator) WclError!std.json.Parsed(std.json.Value) {
    return native.takeJson(allocator, c.wcl_ffi_list_libraries(), error.LibraryListFailed);
}

fn cancellerOf(options: ?ParseOptions) ?*c.WclCanceller {
    return if ((options orelse return null).canceller) |canceller| canceller.handle else null;
}

fn runOnce(allocator: Allocator, compiled: Program, options: ParseOptions) WclError!Document {
    var program = compiled;
    defer program.deinit();
    return program.run(allocator, .{}, .{ .canceller = options.canceller });
}
