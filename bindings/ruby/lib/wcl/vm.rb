# frozen_string_literal: true

module Wcl
  # Ends each compile and run that is given it, now and later, with E057. Any thread may cancel.
  class Canceller
    def self.check(given)
      raise TypeError, "expected a Wcl::Canceller, not #{given.class}" unless given.nil? || given.is_a?(self)
    end

    def initialize
      @pointer = FFI::AutoPointer.new(Native.check(Native.wcl_canceller_new), Handle::FREE[:canceller])
    end

    def cancel = Native.wcl_canceller_cancel(@pointer)

    # For the ffi gem.
    def to_ptr = @pointer
  end

  # Options and host functions, with which documents are compiled.
  class Vm
    # +functions+ maps names to callables, which get one array of their arguments. Each other option is one of <wcl.h>,
    # in snake case: root_dir, allow_imports, files, max_memory, timeout and so on.
    def initialize(functions: {}, **options)
      @handle = Handle.new(Native.wcl_vm_new, :vm)
      @handle.use do |vm|
        options.each { |name, value| set_option(vm, name, value) }
        # Programs and documents keep these from the collector too.
        @callbacks = functions.to_h.map { |name, function| define(vm, name, function) }
      end
    end

    def compile(source, canceller: nil)
      text = Packed.utf8(source)
      program(canceller) do |vm|
        Native.with_text(text) { |bytes| Native.wcl_vm_compile(vm, bytes, text.bytesize, nil, canceller) }
      end
    end

    # Raises IOError if that file cannot be read.
    def compile_file(path, canceller: nil)
      program(canceller) do |vm|
        Native.with_c_string(File.path(path)) { |text| Native.wcl_vm_compile_file(vm, text, canceller) }
      end
    end

    def close = @handle.close

    private

    def program(canceller, &)
      Canceller.check(canceller)
      Program.new(Handle.new(@handle.use(&), :program), @callbacks)
    end

    def camel_case(name) = name.to_s.gsub(/_(.)/) { Regexp.last_match(1).upcase }

    def set_option(pointer, name, value)
      value = camel_case(value) if value && name == :merge_conflict_mode
      value = value.transform_keys { |path| File.path(path) } if name == :files && value.is_a?(Hash)
      Native.check(Native.wcl_vm_set_option(pointer, camel_case(name), Native.data(value)))
    end

    def define(pointer, name, function)
      raise TypeError, "the function #{name} is not callable" unless function.respond_to?(:call)

      callback = FFI::Function.new(:void, %i[pointer pointer]) { |_, call| answer(function, call) }
      Native.check(Native.wcl_vm_define(pointer, Packed.utf8(name), nil, nil, callback, nil, nil))
      callback
    end

    # Any other exception, such as Interrupt, is kept by the ffi gem, and raised when the engine returns.
    def answer(function, call)
      fail_call(call, "it was interrupted")
      Native.wcl_call_return(call, Native.data(function.call(Native.unpack(Native.wcl_call_pack(call)))))
    rescue ValueError => e
      fail_call(call, e.diagnostics.first.message)
    rescue StandardError, ScriptError, SystemStackError => e
      fail_call(call, e.message)
    end

    def fail_call(call, message) = Native.wcl_call_fail(call, message, message.bytesize)
  end
end
