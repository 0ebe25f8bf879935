package wcl

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
)

// The tags of packed values, whose layout <wcl.h> describes.
const (
	tagNull = iota
	tagFalse
	tagTrue
	tagInt
	tagFloat
	tagString
	tagList
	tagMap
	tagBlock
)

const (
	// A float64 holds each int up to this size exactly.
	largestExact = 1 << 53
	// As deep as the engine lets a value nest. It also ends the walk of a value that holds itself.
	maxDepth = 512
)

// An unpacker reads what the library wrote, which needs no check. Its strings share the packed bytes.
type unpacker struct {
	rest     string
	keys     []string
	useInt64 bool
}

func unpack(packed string, useInt64 bool) any {
	return (&unpacker{rest: packed, useInt64: useInt64}).value()
}

func (u *unpacker) take(size int) (bytes string) {
	bytes, u.rest = u.rest[:size], u.rest[size:]
	return bytes
}

func (u *unpacker) count() int   { return int(binary.LittleEndian.Uint32([]byte(u.take(4)))) }
func (u *unpacker) bits() uint64 { return binary.LittleEndian.Uint64([]byte(u.take(8))) }
func (u *unpacker) text() string { return u.take(u.count()) }

func (u *unpacker) key() string {
	if repeated := u.count(); repeated != 0 {
		return u.keys[repeated-1]
	}
	u.keys = append(u.keys, u.text())
	return u.keys[len(u.keys)-1]
}

func (u *unpacker) value() any {
	switch tag := u.take(1)[0]; tag {
	case tagNull:
		return nil
	case tagFalse, tagTrue:
		return tag == tagTrue
	case tagInt:
		number := int64(u.bits())
		if u.useInt64 || number > largestExact || number < -largestExact {
			return number
		}
		return float64(number)
	case tagFloat:
		return math.Float64frombits(u.bits())
	case tagString:
		return u.text()
	case tagList:
		items := make([]any, u.count())
		for i := range items {
			items[i] = u.value()
		}
		return items
	case tagMap:
		count := u.count()
		entries := make(map[string]any, count)
		for range count {
			key := u.key()
			entries[key] = u.value()
		}
		return entries
	default:
		return toBlock(u.value().(map[string]any))
	}
}

type packer struct {
	bytes    []byte
	useInt64 bool
}

// pack takes nil, bools, numbers, strings, and pointers, slices, arrays and string-keyed maps of those.
func pack(value any, useInt64 bool) ([]byte, error) {
	p := packer{useInt64: useInt64}
	err := p.value(reflect.ValueOf(value), 0)
	return p.bytes, err
}

func packEach(values map[string]any, useInt64 bool) (map[string][]byte, error) {
	packed := make(map[string][]byte, len(values))
	for name, value := range values {
		var err error
		if packed[name], err = pack(value, useInt64); err != nil {
			return nil, fmt.Errorf("%w, in %q", err, name)
		}
	}
	return packed, nil
}

func (p *packer) tag(tag byte)    { p.bytes = append(p.bytes, tag) }
func (p *packer) count(count int) { p.bytes = binary.LittleEndian.AppendUint32(p.bytes, uint32(count)) }

func (p *packer) number(tag byte, bits uint64) {
	p.bytes = binary.LittleEndian.AppendUint64(append(p.bytes, tag), bits)
}

func (p *packer) text(text string) {
	p.count(len(text))
	p.bytes = append(p.bytes, text...)
}

func (p *packer) float(number float64) {
	if !p.useInt64 && number == math.Trunc(number) && math.Abs(number) <= largestExact {
		p.number(tagInt, uint64(int64(number)))
	} else {
		p.number(tagFloat, math.Float64bits(number))
	}
}

func (p *packer) value(value reflect.Value, depth int) error {
	if value.Kind() == reflect.Interface {
		value = value.Elem()
	}
	switch kind := value.Kind(); {
	case depth > maxDepth:
		return errors.New("wcl: a value nests more than 512 levels deep, or holds itself")
	case kind == reflect.Invalid:
		p.tag(tagNull)
	case kind == reflect.Pointer:
		return p.value(value.Elem(), depth+1)
	case kind == reflect.Bool && value.Bool():
		p.tag(tagTrue)
	case kind == reflect.Bool:
		p.tag(tagFalse)
	case value.CanInt():
		p.number(tagInt, uint64(value.Int()))
	case value.CanUint() && value.Uint() <= math.MaxInt64:
		p.number(tagInt, value.Uint())
	case value.CanFloat():
		p.float(value.Float())
	case kind == reflect.String:
		p.tag(tagString)
		p.text(value.String())
	case kind == reflect.Slice || kind == reflect.Array:
		return p.list(value, depth+1)
	case kind == reflect.Map && value.Type().Key().Kind() == reflect.String:
		return p.entries(value, depth+1)
	default:
		return fmt.Errorf("wcl: a document cannot hold this %s", value.Type())
	}
	return nil
}

func (p *packer) list(list reflect.Value, depth int) error {
	p.tag(tagList)
	p.count(list.Len())
	for i := range list.Len() {
		if err := p.value(list.Index(i), depth); err != nil {
			return err
		}
	}
	return nil
}

// entries sorts the keys, so that a document's output does not change from run to run.
func (p *packer) entries(entries reflect.Value, depth int) error {
	keys := entries.MapKeys()
	slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(a.String(), b.String()) })
	p.tag(tagMap)
	p.count(len(keys))
	for _, key := range keys {
		p.count(0)
		p.text(key.String())
		if err := p.value(entries.MapIndex(key), depth); err != nil {
			return err
		}
	}
	return nil
}
