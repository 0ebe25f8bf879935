# frozen_string_literal: true

module Wcl
  # A compiled document, from Vm#compile. Its diagnostics are those that are known before any run.
  class Program
    include Diagnosed

    def initialize(handle, callbacks)
      @handle = handle
      @callbacks = callbacks
      handle.use do |program|
        @diagnostics = Native.diagnostics(Native.wcl_program_diagnostics(program))
        raise IOError, errors.first.message if Native.wcl_program_status(program) == Native::UNREADABLE
      end
    end

    # With +select+, a path such as "service.api.port", only what that value needs is evaluated and checked.
    def run(variables = {}, select: "", canceller: nil)
      Canceller.check(canceller)
      options = Native.check(Native.wcl_run_options_new)
      variables.to_h.each do |name, value|
        Native.check(Native.wcl_run_options_set_variable(options, Packed.utf8(name), Native.data(value)))
      end
      Native.check(Native.wcl_run_options_set_select(options, Packed.utf8(select)))
      Native.check(Native.wcl_run_options_set_canceller(options, canceller))
      made = @handle.use { |program| Native.wcl_program_run(program, options) }
      Document.new(Handle.new(made, :document), @callbacks)
    ensure
      Native.wcl_run_options_free(options)
    end
  end
end
