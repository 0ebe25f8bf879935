# frozen_string_literal: true

module Wcl
  # The result of a run. It may outlive its Vm and Program.
  class Document
    include Diagnosed

    def initialize(handle, callbacks)
      @handle = handle
      @callbacks = callbacks # A query may call them.
      @diagnostics = handle.use { |doc| Native.diagnostics(Native.wcl_document_diagnostics(doc)) }
    end

    # What `wcl eval` prints, as a Hash; or the selected value. It is built when it is first read.
    def values
      # The JSON parser is written in C, and so is several times faster than reading a packed value in Ruby.
      @handle.use { @values ||= JSON.parse(dump(:compact_json), max_nesting: false) }
    end

    # The top-level blocks.
    def blocks = @handle.use { |doc| Native.unpack(Native.wcl_document_pack_blocks(doc, nil)) }

    def blocks_of_type(kind)
      @handle.use { |doc| Native.unpack(Native.wcl_document_pack_blocks(doc, Packed.utf8(kind))) }
    end

    # Runs a pipeline such as "service | .port > 1024". An item that is a block is a BlockRef.
    def query(pipeline)
      Native.with_c_string(Packed.utf8(pipeline)) do |text|
        @handle.use { |doc| Native.unpack(Native.wcl_document_pack_query(doc, text)) }
      end
    end

    # The text that `wcl eval` prints, in a format such as :json, :compact_json, :yaml or :toml.
    def dump(format = :json, redact: false)
      flags = redact ? Native::WRITE_REDACT : 0
      @handle.use { |doc| Native.take(Native.wcl_document_write(doc, format.to_s.tr("_", "-"), flags)) }
    end
  end
end
