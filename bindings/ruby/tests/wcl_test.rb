# frozen_string_literal: true

require "minitest/autorun"
require "fileutils"
require "pathname"
require "tmpdir"
require "wcl"

# What is particular to Ruby.
class WclTest < Minitest::Test
  def test_blocks_and_diagnostics
    doc = Wcl.parse("z = 1\n@deprecated dock d1 { depth = 4 }\noffice { }")
    dock, office = doc.blocks
    assert_equal %w[z dock office], doc.values.keys
    assert_equal ["d1", 2, 4, 4, nil], [dock.id, dock.line, dock.get("depth"), dock[:depth], office.id]
    assert_equal [true, false], [dock.has_decorator?("deprecated"), office.has_decorator?("deprecated")]
    assert_equal [false, [], true], [doc.has_errors?, doc.errors, doc.diagnostics.first.warning?]
    assert_match(/\A#<Wcl::Diagnostic\(warning: \[W004\] /, doc.diagnostics.first.inspect)
    assert_match(/\Aerror\[E051\]/, assert_raises(Wcl::ValueError) { Wcl.parse("x = 1 / 0").values }.message)
  end

  def test_variables_options_and_selecting
    program = Wcl::Vm.new.compile("@sensitive key = v\nother = 1 / n")
    given = [:fast, Set[2], Pathname("a/b"), { k: "é".encode("ISO-8859-1") }]
    assert_equal ["fast", [2], "a/b", { "k" => "é" }], program.run({ v: given, n: 0 }, select: "key").values
    assert_equal %({"key":"<redacted>","other":1}\n), program.run({ v: 1, n: 1 }).dump(:compact_json, redact: true)
    doc = Wcl.parse("partial a b { n = 1 }\npartial a b { n = 2 }", merge_conflict_mode: :last_wins)
    assert_equal [2], doc.query("a | .n")
  end

  def test_files_and_libraries
    before = ENV.fetch("XDG_DATA_HOME", nil)
    Dir.mktmpdir do |home|
      path = Pathname(home) / "wcl/lib/mine.wcl"
      FileUtils.mkdir_p(path.dirname)
      path.write("a = 1")
      ENV["XDG_DATA_HOME"] = home
      assert_equal path.to_s, Wcl.list_libraries.first
      assert_equal({ "a" => 1 }, Wcl.parse_file(path).values)
      assert_equal({ "a" => 1 }, Wcl.parse('import "mine.wcl"', root_dir: path.dirname).values)
      assert_raises(IOError) { Wcl.parse_file("#{home}/none.wcl") }
    end
  ensure
    ENV["XDG_DATA_HOME"] = before
  end

  def test_wrong_arguments
    assert_raises(TypeError) { Wcl.parse(nil) }
    assert_raises(TypeError) { Wcl.parse("", variables: { v: Object.new }) }
    assert_raises(TypeError) { Wcl::Vm.new.compile("", canceller: 8) }
    assert_raises(RangeError) { Wcl.parse("", variables: { v: 2**63 }) }
    assert_raises(ArgumentError) { Wcl.parse("", allow_import: false) }
    assert_raises(ArgumentError) { Wcl.parse("", variables: { v: [].tap { |list| list << list } }) }
    assert_raises(ArgumentError) { Wcl.parse("").query("a\0b") }
  end

  def test_host_functions_outlive_collections_and_may_exit
    doc = Wcl.parse("a { n = 1 }", functions: { "one" => ->(_) { 1 } })
    GC.start
    assert_equal [1], doc.query("a | .n == one() | .n")
    assert_raises(SystemExit) { Wcl.parse("x = f()", functions: { f: ->(_) { exit } }) }
  end

  def test_the_deepest_blocks_fit_the_stack_of_a_thread
    doc = Wcl.parse("#{'a {' * 500}#{'}' * 500}")
    assert_equal "a", Thread.new { doc.blocks.first.kind }.value
  end

  def test_closing
    doc = Wcl.parse("x = 1")
    2.times { doc.close }
    assert_raises(Wcl::ClosedError) { doc.values }
    assert_raises(Wcl::ClosedError) { doc.query("a") }
  end

  def test_cancelling_from_another_thread
    started = Queue.new
    canceller = Wcl::Canceller.new
    vm = Wcl::Vm.new(functions: { started: ->(_) { started.push(true) && 90 } })
    program = vm.compile("let f = (f, n) => n < 2 ? n : f(f, n - 1) + f(f, n - 2)\nx = f(f, started())")
    thread = Thread.new { program.run(canceller:) }
    started.pop
    program.close
    canceller.cancel
    assert_equal "E057", thread.value.errors.first.code
  end

  def test_memory_stays_flat
    program = Wcl::Vm.new(functions: { f: ->(args) { args } }).compile("a b { x = f(v), y = 1 / n }")
    resident_after = lambda do |runs|
      runs.times do |i|
        doc = program.run({ v: "text" * 20, n: i % 10 })
        assert(doc.has_errors? || doc.values)
        doc.close
      end
      GC.start
      File.read("/proc/self/statm").split[1].to_i * 4096
    end
    before = resident_after.call(20_000)
    assert_operator resident_after.call(100_000) - before, :<, 8_000_000
  end
end
