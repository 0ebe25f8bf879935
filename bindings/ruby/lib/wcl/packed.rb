# frozen_string_literal: true

require "set"

module Wcl
  # Packed values, whose layout <wcl.h> describes.
  module Packed
    NULL, FALSE_TAG, TRUE_TAG, INT, FLOAT, STRING, LIST, MAP, BLOCK = *0..8
    CONSTANTS = { nil => NULL, false => FALSE_TAG, true => TRUE_TAG }.freeze
    # As deep as the engine lets a value nest. It also ends the walk of an array that holds itself.
    MAX_DEPTH = 512

    class << self
      # Bytes with no encoding of their own are taken for UTF-8, which the engine checks.
      def utf8(text)
        text = text.name if text.is_a?(Symbol)
        raise TypeError, "expected a String, not #{text.class}" unless text.is_a?(String)

        [Encoding::BINARY, Encoding::US_ASCII].include?(text.encoding) ? text : text.encode(Encoding::UTF_8)
      end

      def pack(value, out = String.new, depth = 0)
        raise ArgumentError, "the value nests more than 512 levels deep, or holds itself" if depth > MAX_DEPTH

        case value
        when nil, false, true then out << CONSTANTS[value]
        when Integer then integer(value, out)
        when Float then [FLOAT, value].pack("CE", buffer: out)
        when String, Symbol then text(value, out << STRING)
        when Array, Set then list(value, out, depth + 1)
        when Hash then map(value, out, depth + 1)
        else text(path(value), out << STRING)
        end
      end

      private

      def path(value)
        value.respond_to?(:to_path) ? value.to_path : raise(TypeError, "WCL has no value for a #{value.class}")
      end

      def integer(number, out)
        raise RangeError, "the integer needs more than 64 bits" if number.bit_length > 63

        [INT, number].pack("Cq<", buffer: out)
      end

      def text(value, out)
        bytes = utf8(value).b
        [bytes.bytesize].pack("V", buffer: out) << bytes
      end

      def list(items, out, depth)
        [LIST, items.size].pack("CV", buffer: out)
        items.each_with_object(out) { |item, bytes| pack(item, bytes, depth) }
      end

      def map(entries, out, depth)
        [MAP, entries.size].pack("CV", buffer: out)
        entries.each_with_object(out) { |(key, item), bytes| pack(item, text(key, bytes << "\0\0\0\0"), depth) }
      end
    end

    # Reads what the library wrote, which needs no check.
    class Reader
      def initialize(bytes)
        @bytes = bytes
        @at = 0
        @keys = []
      end

      def value
        case (tag = number("C", 1))
        when INT then number("q<", 8)
        when FLOAT then number("E", 8)
        when STRING then text
        when LIST then list(count)
        when MAP then map(count)
        when BLOCK then BlockRef.new(value)
        else CONSTANTS.key(tag)
        end
      end

      private

      # These loop without a block, which would put C frames on the stack for each level of a deep value.
      def list(size)
        items = []
        items << value while items.size < size
        items
      end

      def map(size)
        entries = {}
        entries[key] = value while (size -= 1) >= 0
        entries
      end

      def number(format, size) = @bytes.unpack1(format, offset: (@at += size) - size)
      def count = number("V", 4)

      def text
        size = count
        @bytes.byteslice((@at += size) - size, size)
      end

      def key
        repeated = count
        repeated.zero? ? @keys.push(text.freeze).last : @keys[repeated - 1]
      end
    end
  end
  private_constant :Packed
end
