//! Runs bindings/cases.wcl, whose head says how.

const std = @import("std");
const wcl = @import("wcl");
const json = std.json;
const Allocator = std.mem.Allocator;
const Writer = std.Io.Writer;

const Case = struct {
    source: []const u8,
    ask: enum { values, query, blocks, write, format, rendered, diagnostics } = .values,
    argument: []const u8 = "",
    expect: ?[]const u8 = null,
    contains: ?[]const u8 = null,
    variables: ?json.Value = null,
    options: struct {
        max_iterations: ?u64 = null,
        max_memory: ?u64 = null,
        max_output: ?u64 = null,
        timeout: ?f64 = null,
        strict: ?bool = null,
        allow_imports: ?bool = null,
        files: ?json.Value = null,
    } = .{},
};

fn echo(_: Allocator, arguments: json.Value) !json.Value {
    return arguments;
}

fn fail(_: Allocator, _: json.Value) !json.Value {
    return error.@"broken on purpose";
}

/// Blocks, decorators and diagnostics are objects here, which their keys tell apart.
fn spell(out: *Writer, value: json.Value) Writer.Error!void {
    switch (value) {
        .float => |number| try out.print("{d:.3}", .{number}),
        .string => |text| try out.print("'{s}'", .{text}),
        .array => |array| {
            try out.writeByte('[');
            for (array.items, 0..) |item, i| {
                if (i > 0) try out.writeByte(',');
                try spell(out, item);
            }
            try out.writeByte(']');
        },
        .object => |map| if (map.get("attributes") != null) {
            const id = map.get("id").?;
            try out.print("<{s}#{s}", .{ map.get("kind").?.string, if (id == .string) id.string else "" });
            for ([_][]const u8{ "attributes", "children", "decorators" }) |key| {
                try out.writeByte(' ');
                try spell(out, map.get(key).?);
            }
            try out.writeByte('>');
        } else if (map.get("args")) |arguments| {
            try out.print("@{s}", .{map.get("name").?.string});
            try spell(out, arguments);
        } else if (map.get("severity")) |severity| {
            try out.print("'{s} {s} {s} ", .{ severity.string, map.get("code").?.string, map.get("file").?.string });
            try out.print("{d}:{d}-", .{ map.get("line").?.integer, map.get("column").?.integer });
            try out.print("{d}:{d}'", .{ map.get("end_line").?.integer, map.get("end_column").?.integer });
        } else {
            try out.writeByte('{');
            for (map.keys(), map.values(), 0..) |key, item, i| {
                try out.print("{s}{s}:", .{ if (i > 0) "," else "", key });
                try spell(out, item);
            }
            try out.writeByte('}');
        },
        else => try json.Stringify.value(value, .{}, out),
    }
}

fn answer(arena: Allocator, case: Case) wcl.WclError!json.Value {
    var options: wcl.ParseOptions = .{ .functions = .init(arena) };
    try options.functions.?.put("echo", &echo);
    try options.functions.?.put("fail", &fail);
    inline for (.{ "max_iterations", "max_memory", "max_output", "timeout", "strict", "allow_imports" }) |name| {
        @field(options, name) = @field(case.options, name);
    }
    if (case.options.files) |given| {
        const files = try arena.alloc(wcl.File, given.object.count());
        for (files, given.object.keys(), given.object.values()) |*file, path, text| file.* = .{ .path = path, .text = text.string };
        options.files = files;
    }
    var program = try wcl.compile(arena, case.source, options);
    defer program.deinit();
    var doc = try program.run(arena, if (case.variables) |given| given.object else json.ObjectMap.init(arena), .{});
    defer doc.deinit();
    return switch (case.ask) {
        .values => (try doc.values(arena)).value,
        .query => (try doc.query(arena, case.argument)).value.object.get("ok").?,
        .blocks => (try doc.blocksOfType(arena, case.argument)).value,
        .write => .{ .string = try doc.toText(arena, .{ .format = std.meta.stringToEnum(wcl.Document.Format, case.argument).? }) },
        .format => .{ .string = try wcl.formatSource(arena, case.source) },
        .rendered => .{ .string = try doc.renderDiagnostics(arena) },
        .diagnostics => (try doc.diagnostics(arena)).value,
    };
}

test "the shared cases" {
    var state: std.heap.ArenaAllocator = .init(std.testing.allocator);
    defer state.deinit();
    const arena = state.allocator();
    var file = try wcl.parseFile(arena, "../cases.wcl", null);
    defer file.deinit();
    const cases = (try file.values(arena)).value.object.get("case").?.object;
    try std.testing.expect(cases.count() > 25);
    for (cases.keys(), cases.values()) |name, value| {
        const case = try json.parseFromValueLeaky(Case, arena, value, .{});
        var outcome: Writer.Allocating = .init(arena);
        errdefer std.debug.print("{s}: {s}\n", .{ name, outcome.written() });
        if (answer(arena, case)) |result| try spell(&outcome.writer, result) else |_| try outcome.writer.print("error {s}", .{wcl.lastError()[0..4]});
        if (case.expect) |expected| {
            try std.testing.expectEqualStrings(expected, outcome.written());
        } else {
            try std.testing.expect(std.mem.indexOf(u8, outcome.written(), case.contains.?) != null);
        }
    }
}
