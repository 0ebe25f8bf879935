//! Prints the least time that it takes to load a file into Zig's values.

const std = @import("std");
const wcl = @import("wcl");

pub fn main() !void {
    const allocator = std.heap.c_allocator;
    var least: u64 = std.math.maxInt(u64);
    for (0..7) |_| {
        var timer = try std.time.Timer.start();
        var doc = try wcl.parseFile(allocator, std.mem.span(std.os.argv[1]), null);
        defer doc.deinit();
        const values = try doc.values(allocator);
        defer values.deinit();
        least = @min(least, timer.read());
    }
    var out = std.fs.File.stdout().writerStreaming(&.{});
    try out.interface.print("{d} ms\n", .{least / std.time.ns_per_ms});
}
