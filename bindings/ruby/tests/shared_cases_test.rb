# frozen_string_literal: true

require "minitest/autorun"
require "wcl"

# Runs bindings/cases.wcl, whose head says how.
class SharedCasesTest < Minitest::Test
  CASES = Wcl.parse_file(File.expand_path("../../cases.wcl", __dir__)).values["case"]
  FUNCTIONS = { echo: ->(args) { args }, fail: ->(_) { raise "broken on purpose" } }.freeze

  def spell(value)
    case value
    when nil then "null"
    when Float then format("%.3f", value)
    when String then "'#{value}'"
    when Array then "[#{value.map { |item| spell(item) }.join(',')}]"
    when Hash then "{#{value.map { |key, item| "#{key}:#{spell(item)}" }.join(',')}}"
    when Wcl::Decorator then "@#{value.name}#{spell(value.args)}"
    when Wcl::BlockRef
      "<#{value.kind}##{value.id} #{spell(value.attributes)} #{spell(value.children)} #{spell(value.decorators)}>"
    else value.to_s
    end
  end

  def answer(given)
    vm = Wcl::Vm.new(functions: FUNCTIONS, **given.fetch("options", {}).transform_keys(&:to_sym))
    doc = vm.compile(given["source"]).run(given["variables"])
    case given["ask"]
    when "query" then doc.query(given["argument"])
    when "blocks" then doc.blocks_of_type(given["argument"])
    when "write" then doc.dump(given["argument"])
    when "format" then Wcl.format_source(given["source"])
    when "rendered" then doc.diagnostics.first.rendered
    when "diagnostics"
      doc.diagnostics.map do |d|
        "#{d.severity} #{d.code} #{d.file} #{d.line}:#{d.column}-#{d.end_line}:#{d.end_column}"
      end
    else doc.values
    end
  end

  def outcome(given)
    spell(answer(given))
  rescue Wcl::ValueError => e
    "error #{e.diagnostics.first.code}"
  end

  def test_there_are_cases = assert_operator(CASES.size, :>, 25)

  CASES.each do |name, given|
    define_method("test_#{name}") do
      if given["expect"]
        assert_equal(given["expect"],
                     outcome(given))
      else
        assert_includes(outcome(given), given["contains"])
      end
    end
  end
end
