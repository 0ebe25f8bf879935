//! A compiled document. Threads may run it together, and its documents outlive it.

const std = @import("std");
const native = @import("native.zig");
const Canceller = @import("options.zig").Canceller;
const Document = @import("Document.zig");
const c = native.c;
const Allocator = std.mem.Allocator;
const WclError = native.WclError;
const Program = @This();

/// Null once it is closed.
handle: ?*c.WclProgram,

pub const RunOptions = struct { canceller: ?Canceller = null };

pub fn deinit(self: *Program) void {
    c.wcl_program_free(self.handle);
    self.handle = null;
}

fn open(self: Program) WclError!*c.WclProgram {
    return self.handle orelse error.DocumentClosed;
}

/// Whether a fault is known before any run. A run reports it again.
pub fn hasErrors(self: Program) bool {
    return c.wcl_program_status(self.handle) != c.WCL_OK;
}

/// The diagnostics as `wcl` prints them.
pub fn renderDiagnostics(self: Program, allocator: Allocator) WclError![]u8 {
    return native.render(allocator, c.wcl_program_diagnostics(try self.open()));
}

/// `variables` is a struct, such as `.{ .replicas = 3 }` or `.{}`, or a `std.json.ObjectMap`.
pub fn run(self: Program, allocator: Allocator, variables: anytype, options: RunOptions) WclError!Document {
    const given = c.wcl_run_options_new() orelse return error.OutOfMemory;
    defer c.wcl_run_options_free(given);
    if (@TypeOf(variables) == std.json.ObjectMap) {
        for (variables.keys(), variables.values()) |name, value| try setVariable(allocator, given, name, value);
    } else inline for (std.meta.fields(@TypeOf(variables))) |field| {
        try setVariable(allocator, given, field.name, @field(variables, field.name));
    }
    if (options.canceller) |canceller| {
        if (!c.wcl_run_options_set_canceller(given, canceller.handle)) return native.failed(error.ParseFailed);
    }
    return .{ .handle = c.wcl_program_run(try self.open(), given) orelse return error.OutOfMemory };
}

fn setVariable(allocator: Allocator, options: *c.WclRunOptions, name: []const u8, value: anytype) WclError!void {
    const text = try native.cString(allocator, name, error.ParseFailed);
    defer allocator.free(text);
    if (!c.wcl_run_options_set_variable(options, text, try native.toData(value))) return native.failed(error.ParseFailed);
}
