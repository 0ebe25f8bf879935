//! The result of a run. Threads may read it together. Each result comes from the allocator that its call is given, and
//! outlives the document.

const std = @import("std");
const native = @import("native.zig");
const c = native.c;
const Allocator = std.mem.Allocator;
const Parsed = std.json.Parsed(std.json.Value);
const WclError = native.WclError;
const Document = @This();

/// Null once it is closed.
handle: ?*c.WclDocument,

pub const Format = enum { json, compact_json, yaml, toml };

pub const WriteOptions = struct {
    format: Format = .json,
    /// Hides each `@sensitive` value.
    redact: bool = false,
};

pub fn deinit(self: *Document) void {
    c.wcl_document_free(self.handle);
    self.handle = null;
}

fn open(self: Document) WclError!*c.WclDocument {
    return self.handle orelse error.DocumentClosed;
}

/// Also true once it is closed.
pub fn hasErrors(self: Document) bool {
    return c.wcl_document_status(self.handle) != c.WCL_OK;
}

/// An array of objects with the keys severity, code, message, file, line, column, end_line, end_column and notes.
pub fn diagnostics(self: Document, allocator: Allocator) WclError!Parsed {
    return native.takeJson(allocator, c.wcl_ffi_document_diagnostics(try self.open()), error.OutputFailed);
}

/// The diagnostics that are errors.
pub fn errors(self: Document, allocator: Allocator) WclError!Parsed {
    return native.takeJson(allocator, c.wcl_ffi_document_errors(try self.open()), error.OutputFailed);
}

/// The diagnostics as `wcl` prints them.
pub fn renderDiagnostics(self: Document, allocator: Allocator) WclError![]u8 {
    return native.render(allocator, c.wcl_document_diagnostics(try self.open()));
}

/// What `wcl eval` prints, as an object.
pub fn values(self: Document, allocator: Allocator) WclError!Parsed {
    const output = c.wcl_document_write(try self.open(), "compact-json", 0);
    defer c.wcl_output_free(output);
    return native.parseJson(allocator, try native.bytesOf(output));
}

/// The same as compact JSON, with no line end.
pub fn valuesRaw(self: Document, allocator: Allocator) WclError![]u8 {
    const output = c.wcl_document_write(try self.open(), "compact-json", 0);
    defer c.wcl_output_free(output);
    return allocator.dupe(u8, std.mem.trimEnd(u8, try native.bytesOf(output), "\n"));
}

/// The text that `wcl eval` prints.
pub fn toText(self: Document, allocator: Allocator, options: WriteOptions) WclError![]u8 {
    const format: [:0]const u8 = if (options.format == .compact_json) "compact-json" else @tagName(options.format);
    return native.takeBytes(allocator, c.wcl_document_write(try self.open(), format, if (options.redact) c.WCL_WRITE_REDACT else 0));
}

/// An array of the top-level blocks, with the keys kind, id, attributes, children and decorators. None after an error.
pub fn blocks(self: Document, allocator: Allocator) WclError!Parsed {
    return native.takeJson(allocator, c.wcl_ffi_document_blocks(try self.open()), error.OutputFailed);
}

pub fn blocksOfType(self: Document, allocator: Allocator, kind: []const u8) WclError!Parsed {
    const text = try native.cString(allocator, kind, error.OutputFailed);
    defer allocator.free(text);
    return native.takeJson(allocator, c.wcl_ffi_document_blocks_of_type(try self.open(), text), error.OutputFailed);
}

/// Runs a pipeline such as `service | .port`, and gives an object whose key "ok" holds the array of its items.
pub fn query(self: Document, allocator: Allocator, pipeline: []const u8) WclError!Parsed {
    const text = try native.cString(allocator, pipeline, error.QueryFailed);
    defer allocator.free(text);
    return native.takeJson(allocator, c.wcl_ffi_document_query(try self.open(), text), error.QueryFailed);
}
