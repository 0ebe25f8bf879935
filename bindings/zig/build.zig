const std = @import("std");

pub fn build(b: *std.Build) void {
    const target = b.standardTargetOptions(.{});
    const optimize = b.standardOptimizeOption(.{});

    const wcl = b.addModule("wcl", .{
        .root_source_file = b.path("src/wcl.zig"),
        .target = target,
        .optimize = optimize,
        .link_libc = true,
    });
    // `scripts/package zig` puts the engine in native/. Without that folder, an installed one is linked.
    const is_bundled = if (b.build_root.handle.access("native", .{})) true else |_| false;
    if (is_bundled) {
        wcl.addIncludePath(b.path("native/include"));
        wcl.addObjectFile(b.path("native/lib/libwcl.so.1"));
        // A program finds the engine beside itself, or else here.
        wcl.addRPathSpecial("$ORIGIN");
        wcl.addRPath(.{ .cwd_relative = b.pathFromRoot("native/lib") });
    } else {
        wcl.linkSystemLibrary("wcl", .{});
    }

    const imports: []const std.Build.Module.Import = &.{.{ .name = "wcl", .module = wcl }};
    const tests = b.addRunArtifact(b.addTest(.{ .root_module = b.createModule(.{
        .root_source_file = b.path("tests/api.zig"),
        .target = target,
        .optimize = optimize,
        .imports = imports,
    }) }));
    tests.has_side_effects = true;
    b.step("test", "Run the tests").dependOn(&tests.step);

    const load = b.addRunArtifact(b.addExecutable(.{ .name = "load", .root_module = b.createModule(.{
        .root_source_file = b.path("tests/load.zig"),
        .target = target,
        .optimize = optimize,
        .imports = imports,
    }) }));
    load.addArgs(b.args orelse &.{});
    b.step("bench", "Time loading the file that follows `--`").dependOn(&load.step);
}
