# frozen_string_literal: true

require "ffi"

module Wcl
  # The functions of <wcl.h>, from the library in the gem or else from an installed one.
  module Native
    extend FFI::Library
    ffi_lib [File.expand_path("native/libwcl.so", __dir__), "wcl"]

    UNREADABLE = 2
    WRITE_REDACT = 1

    attach_function :wcl_version, [], :string
    attach_function :wcl_last_error, [], :string
    attach_function :wcl_data_unpack, %i[buffer_in size_t], :pointer
    attach_function :wcl_vm_new, [], :pointer
    attach_function :wcl_vm_set_option, %i[pointer string pointer], :bool
    attach_function :wcl_vm_define, %i[pointer string pointer pointer pointer pointer pointer], :bool
    attach_function :wcl_call_pack, [:pointer], :pointer
    attach_function :wcl_call_return, %i[pointer pointer], :void
    attach_function :wcl_call_fail, %i[pointer buffer_in size_t], :void
    attach_function :wcl_canceller_new, [], :pointer
    attach_function :wcl_canceller_cancel, [:pointer], :void
    attach_function :wcl_program_status, [:pointer], :int
    attach_function :wcl_run_options_new, [], :pointer
    attach_function :wcl_run_options_set_variable, %i[pointer string pointer], :bool
    attach_function :wcl_run_options_set_select, %i[pointer string], :bool
    attach_function :wcl_run_options_set_canceller, %i[pointer pointer], :bool
    attach_function :wcl_document_pack_blocks, %i[pointer string], :pointer
    attach_function :wcl_document_write, %i[pointer string uint32], :pointer
    attach_function :wcl_output_data, [:pointer], :pointer
    attach_function :wcl_output_size, [:pointer], :size_t
    attach_function :wcl_diagnostics_count, [:pointer], :size_t
    attach_function :wcl_diagnostics_pack, [:pointer], :pointer
    attach_function :wcl_format_source, %i[buffer_in size_t string], :pointer
    attach_function :wcl_list_libraries, [], :pointer
    %w[program document output].each { |type| attach_function "wcl_#{type}_diagnostics", [:pointer], :pointer }
    %w[vm canceller program run_options document output].each do |type|
      attach_function "wcl_#{type}_free", [:pointer], :void
    end

    # These run without the GVL, so their texts are in native memory, which the collector does not move.
    attach_function :wcl_vm_compile, %i[pointer pointer size_t pointer pointer], :pointer, blocking: true
    attach_function :wcl_vm_compile_file, %i[pointer pointer pointer], :pointer, blocking: true
    attach_function :wcl_program_run, %i[pointer pointer], :pointer, blocking: true
    attach_function :wcl_document_pack_query, %i[pointer pointer], :pointer, blocking: true

    class << self
      # Raises the library's reason if a call gave null or false.
      def check(result)
        raise ArgumentError, wcl_last_error.force_encoding(Encoding::UTF_8) if !result || result == FFI::Pointer::NULL

        result
      end

      # Lends a text to the block, with a zero byte after it.
      def with_text(text)
        memory = FFI::MemoryPointer.new(text.bytesize + 1).put_bytes(0, text)
        yield memory
      ensure
        memory&.free
      end

      def with_c_string(text, &)
        raise ArgumentError, "a path or query holds a zero byte" if text.b.include?("\0")

        with_text(text, &)
      end

      # Data that the next call must take over.
      def data(value)
        bytes = Packed.pack(value)
        wcl_data_unpack(bytes, bytes.bytesize)
      end

      # Frees an output, and gives its text or raises its errors.
      def take(output)
        errors = diagnostics(wcl_output_diagnostics(check(output)))
        raise ValueError, errors unless errors.empty?

        wcl_output_data(output).read_bytes(wcl_output_size(output)).force_encoding(Encoding::UTF_8)
      ensure
        wcl_output_free(output)
      end

      def unpack(output) = Packed::Reader.new(take(output)).value

      def diagnostics(list)
        return [].freeze if wcl_diagnostics_count(list).zero?

        keys = Diagnostic.members.map(&:name)
        unpack(wcl_diagnostics_pack(list)).map { |fields| Diagnostic.new(*fields.values_at(*keys)) }.freeze
      end
    end
  end

  # Owns a pointer of the C API, and frees it once it is closed and no call uses it, or else when it is collected.
  class Handle
    FREE = Hash.new { |known, type| known[type] = Native.method("wcl_#{type}_free") }

    def initialize(pointer, type)
      @pointer = FFI::AutoPointer.new(Native.check(pointer), FREE[type])
      @mutex = Mutex.new
      @users = 1 # The owner is one, until it closes.
      @closed = false
    end

    def use
      @mutex.synchronize { @closed ? raise(ClosedError, "used after close") : @users += 1 }
      begin
        yield @pointer
      ensure
        leave
      end
    end

    def close
      leave if @mutex.synchronize { !@closed && (@closed = true) }
      nil
    end

    private

    def leave
      @pointer.free if @mutex.synchronize { (@users -= 1).zero? }
    end
  end
  private_constant :Native
  private_constant :Handle
end
