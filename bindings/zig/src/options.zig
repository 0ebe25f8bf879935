//! Options and host functions, and how a VM gets them.

const std = @import("std");
const native = @import("native.zig");
const c = native.c;
const json = std.json;
const Allocator = std.mem.Allocator;
const WclError = native.WclError;

/// It gets an array of its arguments, and an arena that lasts until its result has been copied. An error is E056 at
/// the call.
pub const Function = *const fn (Allocator, json.Value) anyerror!json.Value;
pub const Functions = std.StringHashMap(Function);

pub const File = struct { path: []const u8, text: []const u8 };

/// Ends each compile and run that is given it, now and later, with E057. Any thread may cancel.
pub const Canceller = struct {
    handle: *c.WclCanceller,

    pub fn init() WclError!Canceller {
        return .{ .handle = c.wcl_canceller_new() orelse return error.OutOfMemory };
    }

    pub fn cancel(self: Canceller) void {
        c.wcl_canceller_cancel(self.handle);
    }

    /// It must outlive each call that is given it.
    pub fn deinit(self: Canceller) void {
        c.wcl_canceller_free(self.handle);
    }
};

/// What a document may read and spend. Each option that is null keeps its default.
pub const ParseOptions = struct {
    /// The folder that no import may leave: by default the entry file's, or the current one.
    root_dir: ?[]const u8 = null,
    allow_imports: ?bool = null,
    lib_paths: ?[]const []const u8 = null,
    no_default_lib_paths: ?bool = null,
    schema_files: ?[]const []const u8 = null,
    /// Globs of the variables of the environment that `env` may read.
    allow_env: ?[]const []const u8 = null,
    /// These stand in for the disk.
    files: ?[]const File = null,
    merge_conflict_mode: ?enum { strict, last_wins } = null,
    /// Makes warnings errors, but for the lints.
    strict: ?bool = null,
    /// The warnings that become errors, and those that are dropped: each a code, a lint's name, or "all".
    deny: ?[]const []const u8 = null,
    allow: ?[]const []const u8 = null,
    jobs: ?u32 = null,
    max_import_depth: ?u32 = null,
    max_macro_depth: ?u32 = null,
    max_loop_depth: ?u32 = null,
    max_iterations: ?u64 = null,
    max_loop_iterations: ?u64 = null,
    max_memory: ?u64 = null,
    max_output: ?u64 = null,
    /// In seconds, for the compile and one run together.
    timeout: ?f64 = null,
    /// They allocate from the allocator of the compile, which must be safe for threads if runs are concurrent.
    functions: ?Functions = null,
    /// It cancels the compile, and the run of `parse` and `parseFile`.
    canceller: ?Canceller = null,
};

pub fn configure(allocator: Allocator, vm: ?*c.WclVm, options: ParseOptions) WclError!void {
    inline for (std.meta.fields(ParseOptions)) |field| {
        if (@field(options, field.name)) |value| {
            const T = @TypeOf(value);
            if (T == Functions) {
                var entries = value.iterator();
                while (entries.next()) |entry| try Host.define(allocator, vm, entry.key_ptr.*, entry.value_ptr.*);
            } else if (T != Canceller) {
                const data = try optionData(value);
                if (!c.wcl_vm_set_option(vm, comptime camelCase(field.name), data)) return native.failed(error.ParseFailed);
            }
        }
    }
}

fn optionData(value: anytype) WclError!*c.WclData {
    if (@TypeOf(value) == []const File) {
        const map = try native.made(c.wcl_data_map());
        errdefer c.wcl_data_free(map);
        for (value) |file| try native.put(map, file.path, try native.toData(file.text));
        return map;
    }
    if (@typeInfo(@TypeOf(value)) != .@"enum") return native.toData(value);
    return switch (value) {
        inline else => |tag| native.toData(comptime camelCase(@tagName(tag))),
    };
}

fn camelCase(comptime name: []const u8) [:0]const u8 {
    @setEvalBranchQuota(10_000);
    var result: [:0]const u8 = "";
    for (name, 0..) |letter, i| {
        if (letter != '_') result = result ++ [1]u8{if (i > 0 and name[i - 1] == '_') std.ascii.toUpper(letter) else letter};
    }
    return result;
}

/// The context of a host function, which the library releases.
const Host = struct {
    allocator: Allocator,
    function: Function,

    fn define(allocator: Allocator, vm: ?*c.WclVm, name: []const u8, function: Function) WclError!void {
        const text = try native.cString(allocator, name, error.ParseFailed);
        defer allocator.free(text);
        const host = try allocator.create(Host);
        host.* = .{ .allocator = allocator, .function = function };
        if (!c.wcl_vm_define(vm, text, null, null, answer, host, release)) return native.failed(error.ParseFailed);
    }

    fn release(context: ?*anyopaque) callconv(.c) void {
        const host: *Host = @ptrCast(@alignCast(context));
        host.allocator.destroy(host);
    }

    fn answer(context: ?*anyopaque, call: ?*c.WclCall) callconv(.c) void {
        const host: *Host = @ptrCast(@alignCast(context));
        var arena: std.heap.ArenaAllocator = .init(host.allocator);
        defer arena.deinit();
        const arguments = argumentsOf(arena.allocator(), call) catch |err| return failWith(call, reasonFor(err));
        const result = host.function(arena.allocator(), arguments) catch |err| return failWith(call, @errorName(err));
        c.wcl_call_return(call, native.toData(result) catch |err| return failWith(call, reasonFor(err)));
    }

    fn argumentsOf(arena: Allocator, call: ?*c.WclCall) WclError!json.Value {
        var arguments: json.Array = .init(arena);
        for (0..c.wcl_call_count(call)) |index| {
            const output = c.wcl_value_json(c.wcl_call_argument(call, index));
            defer c.wcl_output_free(output);
            try arguments.append((try native.parseJson(arena, try native.bytesOf(output))).value);
        }
        return .{ .array = arguments };
    }

    fn reasonFor(err: WclError) []const u8 {
        return if (err == error.OutOfMemory) @errorName(err) else native.lastError();
    }

    fn failWith(call: ?*c.WclCall, message: []const u8) void {
        c.wcl_call_fail(call, message.ptr, message.len);
    }
};
