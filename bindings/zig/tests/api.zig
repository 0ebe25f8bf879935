//! What is particular to Zig.

const std = @import("std");
const wcl = @import("wcl");
const json = std.json;
const testing = std.testing;
const allocator = testing.allocator;

test {
    _ = @import("shared_cases.zig");
}

fn first(_: std.mem.Allocator, arguments: json.Value) !json.Value {
    return arguments.array.items[0];
}

fn expectValues(expected: []const u8, doc: wcl.Document) !void {
    const text = try doc.valuesRaw(allocator);
    defer allocator.free(text);
    try testing.expectEqualStrings(expected, text);
}

fn useEverything(given: std.mem.Allocator) !void {
    var functions: wcl.Functions = .init(given);
    defer functions.deinit();
    try functions.put("first", &first);
    var doc = try wcl.parseWithFunctions(given, "@deprecated dock d1 { depth = 4 }\noffice { }", null, functions);
    defer doc.deinit();
    const blocks = try doc.blocks(given);
    defer blocks.deinit();
    try testing.expectEqual(2, blocks.value.array.items.len);
    const errors = try doc.errors(given);
    defer errors.deinit();
    try testing.expect(!doc.hasErrors() and errors.value.array.items.len == 0);
    const depths = try doc.query(given, "dock | .depth");
    defer depths.deinit();
    try testing.expectEqual(4, depths.value.object.get("ok").?.array.items[0].integer);
    given.free(try doc.renderDiagnostics(given));
}

test "all memory is the caller's, and none leaks when it runs out" {
    try testing.checkAllAllocationFailures(allocator, useEverything, .{});
}

test "variables are Zig's own values" {
    var program = try wcl.compile(allocator, "x = v", null);
    defer program.deinit();
    var doc = try program.run(allocator, .{ .v = .{ .z = .{ 1, 2.0, "s", null }, .a = .fast, .n = [_]u16{3} } }, .{});
    defer doc.deinit();
    try expectValues("{\"x\":{\"z\":[1,2.0,\"s\",null],\"a\":\"fast\",\"n\":[3]}}", doc);
    try testing.expectError(error.ParseFailed, program.run(allocator, .{ .v = @as(u64, 1 << 63) }, .{}));
}

test "options" {
    var doc = try wcl.parse(allocator, "partial a b { n = 1 }\npartial a b { n = 2 }", .{ .merge_conflict_mode = .last_wins });
    defer doc.deinit();
    try expectValues("{\"a\":{\"b\":{\"n\":2}}}", doc);
    var fleet = try wcl.parse(allocator, "import \"main.wcl\"", .{ .root_dir = "../../examples/fleet" });
    defer fleet.deinit();
    const text = try fleet.toText(allocator, .{ .format = .compact_json, .redact = true });
    defer allocator.free(text);
    try testing.expect(std.mem.indexOf(u8, text, "\"password\":\"<redacted>\"") != null);
}

test "errors" {
    try testing.expectError(error.ParseFailed, wcl.parse(allocator, "", .{ .timeout = -1 }));
    try testing.expectError(error.ParseFileFailed, wcl.parseFile(allocator, "none.wcl", null));
    try testing.expect(std.mem.indexOf(u8, wcl.lastError(), "none.wcl") != null);
    var doc = try wcl.parse(allocator, "x = 1", null);
    try testing.expectError(error.QueryFailed, doc.query(allocator, "a\x00b"));
    doc.deinit();
    doc.deinit();
    try testing.expectError(error.DocumentClosed, doc.values(allocator));
}

extern fn setenv(name: [*:0]const u8, value: [*:0]const u8, overwrite: c_int) c_int;

test "libraries" {
    var home = testing.tmpDir(.{});
    defer home.cleanup();
    try home.dir.makePath("wcl/lib");
    try home.dir.writeFile(.{ .sub_path = "wcl/lib/mine.wcl", .data = "" });
    var path = [_:0]u8{0} ** std.fs.max_path_bytes;
    _ = try home.dir.realpath(".", &path);
    try testing.expectEqual(0, setenv("XDG_DATA_HOME", &path, 1));
    const libraries = try wcl.listLibraries(allocator);
    defer libraries.deinit();
    try testing.expectStringEndsWith(libraries.value.object.get("ok").?.array.items[0].string, "/wcl/lib/mine.wcl");
}

test "another thread cancels" {
    const canceller: wcl.Canceller = try .init();
    defer canceller.deinit();
    const thread = try std.Thread.spawn(.{}, wcl.Canceller.cancel, .{canceller});
    defer thread.join();
    const endless = "let f = (f, n) => n < 2 ? n : f(f, n - 1) + f(f, n - 2)\nx = f(f, 90)";
    var doc = try wcl.parse(allocator, endless, .{ .canceller = canceller });
    defer doc.deinit();
    try testing.expectError(error.OutputFailed, doc.values(allocator));
    try testing.expectStringStartsWith(wcl.lastError(), "E057");
}

fn residentAfter(runs: usize, program: wcl.Program) !i64 {
    for (0..runs) |i| {
        var doc = try program.run(std.heap.c_allocator, .{ .v = "text" ** 20, .n = i % 10 }, .{});
        defer doc.deinit();
        if (!doc.hasErrors()) (try doc.values(std.heap.c_allocator)).deinit();
    }
    var buffer: [128]u8 = undefined;
    var pages = std.mem.splitScalar(u8, try std.fs.cwd().readFile("/proc/self/statm", &buffer), ' ');
    _ = pages.first();
    return try std.fmt.parseInt(i64, pages.next().?, 10) * 4096;
}

test "memory stays flat" {
    var functions: wcl.Functions = .init(allocator);
    defer functions.deinit();
    try functions.put("f", &first);
    var program = try wcl.compile(std.heap.c_allocator, "a b { x = f(v), y = 1 / n }", .{ .functions = functions });
    defer program.deinit();
    try testing.expect(!program.hasErrors());
    const before = try residentAfter(10_000, program);
    try testing.expect(try residentAfter(100_000, program) - before < 3_000_000);
}
