//! The C API, and ways to hand it values and to read what it gives.

const std = @import("std");
const json = std.json;
const Allocator = std.mem.Allocator;

pub const c = @cImport(@cInclude("wcl.h"));

/// `lastError` says more about each but the last two.
pub const WclError = error{
    /// An option, a variable or a function cannot be used.
    ParseFailed,
    /// The entry file cannot be read.
    ParseFileFailed,
    QueryFailed,
    LibraryListFailed,
    /// The document is faulty, passes the output limit, or holds what the format cannot.
    OutputFailed,
    /// A program or document was used after `deinit`.
    DocumentClosed,
    OutOfMemory,
};

threadlocal var reason_bytes: [1024]u8 = undefined;
threadlocal var reason_size: usize = 0;

/// Why this thread's latest error came about. It starts with the code, if a diagnostic was the cause.
pub fn lastError() []const u8 {
    return reason_bytes[0..reason_size];
}

pub fn fail(err: WclError, parts: []const []const u8) WclError {
    reason_size = 0;
    for (parts) |part| {
        const size = @min(part.len, reason_bytes.len - reason_size);
        @memcpy(reason_bytes[reason_size..][0..size], part[0..size]);
        reason_size += size;
    }
    return err;
}

/// Gives `err`, for the reason why the latest call into C failed.
pub fn failed(err: WclError) WclError {
    return fail(err, &.{std.mem.span(c.wcl_last_error())});
}

/// Gives `err`, for the first of these diagnostics.
pub fn refused(err: WclError, list: ?*const c.WclDiagnostics) WclError {
    const first = c.wcl_diagnostics_at(list, 0);
    return fail(err, &.{ std.mem.span(c.wcl_diagnostic_code(first)), ": ", std.mem.span(c.wcl_diagnostic_message(first)) });
}

pub fn cString(allocator: Allocator, text: []const u8, err: WclError) WclError![:0]u8 {
    if (std.mem.indexOfScalar(u8, text, 0) != null) return fail(err, &.{"a name, path or query holds a zero byte"});
    return allocator.dupeZ(u8, text);
}

/// The bytes live until the output is freed.
pub fn bytesOf(output: ?*const c.WclOutput) WclError![]const u8 {
    if (output == null) return failed(error.OutputFailed);
    const errors = c.wcl_output_diagnostics(output);
    if (c.wcl_diagnostics_count(errors) > 0) return refused(error.OutputFailed, errors);
    return c.wcl_output_data(output)[0..c.wcl_output_size(output)];
}

/// Frees an output, and gives a copy of its bytes.
pub fn takeBytes(allocator: Allocator, output: ?*c.WclOutput) WclError![]u8 {
    defer c.wcl_output_free(output);
    return allocator.dupe(u8, try bytesOf(output));
}

/// The library writes only JSON that is well formed.
pub fn parseJson(allocator: Allocator, text: []const u8) WclError!json.Parsed(json.Value) {
    return json.parseFromSlice(json.Value, allocator, text, .{ .allocate = .alloc_always }) catch |err|
        if (err == error.OutOfMemory) error.OutOfMemory else fail(error.OutputFailed, &.{@errorName(err)});
}

/// Frees a text of the JSON API and gives its value, or `err` if the call that made it failed.
pub fn takeJson(allocator: Allocator, text: [*c]u8, err: WclError) WclError!json.Parsed(json.Value) {
    defer c.wcl_ffi_string_free(text);
    if (text == null or c.wcl_last_error()[0] != 0) return failed(err);
    return parseJson(allocator, std.mem.span(text));
}

/// Each diagnostic as `wcl` prints it.
pub fn render(allocator: Allocator, list: ?*const c.WclDiagnostics) WclError![]u8 {
    var text: std.ArrayList(u8) = .empty;
    errdefer text.deinit(allocator);
    for (0..c.wcl_diagnostics_count(list)) |index| {
        const output = c.wcl_diagnostic_render(c.wcl_diagnostics_at(list, index), false);
        defer c.wcl_output_free(output);
        if (index > 0) try text.append(allocator, '\n');
        try text.appendSlice(allocator, try bytesOf(output));
    }
    return text.toOwnedSlice(allocator);
}

/// Makes data of a `json.Value`, null, a bool, a number, an enum, a string, a slice, a tuple or a struct. The call that
/// gets it must take it over.
pub fn toData(value: anytype) WclError!*c.WclData {
    return convert(value, 0);
}

fn convert(value: anytype, depth: usize) WclError!*c.WclData {
    if (depth > 512) return fail(error.ParseFailed, &.{"a value nests more than 512 levels deep, or holds itself"});
    const T = @TypeOf(value);
    if (T == json.Value) return switch (value) {
        .null => convert(null, depth),
        .number_string => |digits| made(c.wcl_data_json(digits.ptr, digits.len)),
        .array => |array| convert(array.items, depth),
        inline else => |content| convert(content, depth),
    };
    if (T == json.ObjectMap) {
        const map = try made(c.wcl_data_map());
        errdefer c.wcl_data_free(map);
        for (value.keys(), value.values()) |key, item| try put(map, key, try convert(item, depth + 1));
        return map;
    }
    switch (@typeInfo(T)) {
        .null => return made(c.wcl_data_null()),
        .optional => return if (value) |content| convert(content, depth) else convert(null, depth),
        .bool => return made(c.wcl_data_bool(value)),
        .int, .comptime_int => {
            const number = std.math.cast(i64, value) orelse return fail(error.ParseFailed, &.{"an int needs more than 64 bits"});
            return made(c.wcl_data_int(number));
        },
        .float, .comptime_float => return made(c.wcl_data_float(value)),
        .@"enum", .enum_literal => return convert(@tagName(value), depth),
        .array => return convert(@as([]const std.meta.Elem(T), &value), depth),
        .pointer => |pointer| {
            if (pointer.size == .one) return convert(value.*, depth);
            if (pointer.child == u8) return made(c.wcl_data_string(value.ptr, value.len));
            const list = try made(c.wcl_data_list());
            errdefer c.wcl_data_free(list);
            for (value) |item| try append(list, try convert(item, depth + 1));
            return list;
        },
        .@"struct" => |info| {
            const container = try made(if (info.is_tuple) c.wcl_data_list() else c.wcl_data_map());
            errdefer c.wcl_data_free(container);
            inline for (info.fields) |field| {
                const item = try convert(@field(value, field.name), depth + 1);
                try if (info.is_tuple) append(container, item) else put(container, field.name, item);
            }
            return container;
        },
        else => @compileError("WCL has no value for a " ++ @typeName(T)),
    }
}

pub fn made(data: ?*c.WclData) WclError!*c.WclData {
    return data orelse error.OutOfMemory;
}

fn append(list: *c.WclData, item: *c.WclData) WclError!void {
    if (!c.wcl_data_append(list, item)) return failed(error.ParseFailed);
}

pub fn put(map: *c.WclData, key: []const u8, item: *c.WclData) WclError!void {
    if (!c.wcl_data_put(map, key.ptr, key.len, item)) return failed(error.ParseFailed);
}
