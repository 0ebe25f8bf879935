# frozen_string_literal: true

module Wcl
  class Error < StandardError; end

  # A VM, program or document was used after +close+.
  class ClosedError < Error; end

  # A faulty document was asked for a result, or a query or an output failed. It prints as its diagnostics do.
  class ValueError < Error
    attr_reader :diagnostics

    def initialize(diagnostics)
      @diagnostics = diagnostics
      super(diagnostics.join("\n\n"))
    end
  end

  # An error or a warning. Lines and columns count from 1, columns in code points, and the end is just past the last
  # character. With no place, the file is empty and the numbers are 0.
  Diagnostic = Struct.new(:severity, :code, :message, :file, :line, :column, :end_line, :end_column, :notes,
                          :rendered) do
    def error? = severity == "error"
    def warning? = severity == "warning"
    def to_s = rendered.chomp
    def inspect = "#<Wcl::Diagnostic(#{severity}: [#{code}] #{message})>"
  end

  # An argument whose parameter has no name is keyed "_0", "_1" and so on.
  Decorator = Struct.new(:name, :args)

  # A block as it was written, merged and expanded, with its place in the source.
  class BlockRef
    attr_reader :kind, :id, :attributes, :children, :decorators, :file, :line, :column

    def initialize(fields)
      @kind, @id, @attributes, @children = fields.values_at("kind", "id", "attributes", "children")
      @file, @line, @column = fields.values_at("file", "line", "column")
      @decorators = fields["decorators"].map { |decorator| Decorator.new(decorator["name"], decorator["args"]) }
    end

    def get(name) = attributes[name.to_s]
    alias [] get

    def has_decorator?(name) = decorators.any? { |decorator| decorator.name == name.to_s }
  end

  # What a program and a document have in common.
  module Diagnosed
    # The errors and warnings, in source order.
    attr_reader :diagnostics

    def errors = diagnostics.select(&:error?)
    def has_errors? = diagnostics.any?(&:error?)

    # Frees it now, which the collector otherwise does. A call that is under way finishes first.
    def close = @handle.close
  end
  private_constant :Diagnosed
end
