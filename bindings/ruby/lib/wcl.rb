# frozen_string_literal: true

require "json"
require_relative "wcl/model"
require_relative "wcl/native"
require_relative "wcl/packed"
require_relative "wcl/document"
require_relative "wcl/program"
require_relative "wcl/vm"

# Evaluates the WCL configuration language. A fault in a document is one of its diagnostics, and asking such a document
# for a result raises Wcl::ValueError. Threads may share every object here, and the engine works without the GVL.
module Wcl
  VERSION = Native.wcl_version

  class << self
    # Compiles a text and runs it once. The options are those of Vm.new.
    def parse(source, variables: {}, **options)
      run_once(variables, options) { |vm| vm.compile(source) }
    end

    # The same for a file. Raises IOError if it cannot be read.
    def parse_file(path, variables: {}, **options)
      run_once(variables, options) { |vm| vm.compile_file(path) }
    end

    # The text as `wcl fmt` lays it out.
    def format_source(source)
      text = Packed.utf8(source)
      Native.take(Native.wcl_format_source(text, text.bytesize, nil))
    end

    # The files that `import <name.wcl>` finds in the default folders, in the order of search.
    def list_libraries
      Native.take(Native.wcl_list_libraries).split("\0")
    end

    private

    def run_once(variables, options)
      program = yield(vm = Vm.new(**options))
      program.run(variables)
    ensure
      program&.close
      vm&.close
    end
  end
end
