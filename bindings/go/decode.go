package wcl

import (
	"cmp"
	"encoding"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
)

// A DecodeError says that a value does not fit a Go type. It never shows the value, which may be a secret.
type DecodeError struct {
	Path string // Such as "service.api.ports[0]"; empty for the root.
	Type reflect.Type
	Err  error // From UnmarshalText, or else nil.
	kind string
}

func (err *DecodeError) Error() string {
	return fmt.Sprintf("wcl: %s: %s does not fit %s", cmp.Or(err.Path, "."), err.kind, err.Type)
}

func (err *DecodeError) Unwrap() error { return err.Err }

func (err *DecodeError) within(step string) *DecodeError {
	if err.Path != "" && err.Path[0] != '[' {
		step += "."
	}
	err.Path = step + err.Path
	return err
}

// decode stores an unpacked value, whose ints are int64. Null leaves the zero value.
func decode(value any, target reflect.Value) *DecodeError {
	kind := target.Kind()
	switch {
	case value == nil:
		target.SetZero()
		return nil
	case kind == reflect.Interface && target.NumMethod() == 0:
		target.Set(reflect.ValueOf(value))
		return nil
	case kind == reflect.Pointer:
		if target.IsNil() {
			target.Set(reflect.New(target.Type().Elem()))
		}
		return decode(value, target.Elem())
	}

	misfit := &DecodeError{Type: target.Type()}
	switch value := value.(type) {
	case bool:
		if misfit.kind = "a bool"; kind == reflect.Bool {
			target.SetBool(value)
			return nil
		}
	case int64:
		if misfit.kind = "this int"; decodeInt(value, target) {
			return nil
		}
	case float64:
		if misfit.kind = "this float"; target.CanFloat() && !target.OverflowFloat(value) {
			target.SetFloat(value)
			return nil
		}
	case string:
		misfit.kind = "this string"
		if reader, ok := target.Addr().Interface().(encoding.TextUnmarshaler); ok {
			if misfit.Err = reader.UnmarshalText([]byte(value)); misfit.Err == nil {
				return nil
			}
		} else if kind == reflect.String {
			target.SetString(value)
			return nil
		}
	case []any:
		if misfit.kind = "this list"; kind == reflect.Slice || kind == reflect.Array && target.Len() == len(value) {
			return decodeList(value, target)
		}
	case map[string]any:
		if misfit.kind = "a map"; kind == reflect.Struct {
			return decodeStruct(value, target)
		} else if kind == reflect.Map && target.Type().Key().Kind() == reflect.String {
			return decodeMap(value, target)
		}
	}
	return misfit
}

func decodeInt(number int64, target reflect.Value) (fits bool) {
	switch {
	case target.CanInt() && !target.OverflowInt(number):
		target.SetInt(number)
	case target.CanUint() && number >= 0 && !target.OverflowUint(uint64(number)):
		target.SetUint(uint64(number))
	case target.CanFloat():
		target.SetFloat(float64(number))
	default:
		return false
	}
	return true
}

func decodeList(items []any, target reflect.Value) *DecodeError {
	if target.Kind() == reflect.Slice {
		target.Set(reflect.MakeSlice(target.Type(), len(items), len(items)))
	}
	for i, item := range items {
		if fault := decode(item, target.Index(i)); fault != nil {
			return fault.within(fmt.Sprintf("[%d]", i))
		}
	}
	return nil
}

// sortedKeys makes the fault that is found first the same in each run.
func sortedKeys(entries map[string]any) []string {
	keys := make([]string, 0, len(entries))
	for key := range entries {
		keys = append(keys, key)
	}
	slices.Sort(keys)
	return keys
}

func decodeMap(entries map[string]any, target reflect.Value) *DecodeError {
	if target.IsNil() {
		target.Set(reflect.MakeMapWithSize(target.Type(), len(entries)))
	}
	for _, key := range sortedKeys(entries) {
		element := reflect.New(target.Type().Elem()).Elem()
		if fault := decode(entries[key], element); fault != nil {
			return fault.within(key)
		}
		target.SetMapIndex(reflect.ValueOf(key).Convert(target.Type().Key()), element)
	}
	return nil
}

func decodeStruct(entries map[string]any, target reflect.Value) *DecodeError {
	fields := fieldsOf(target.Type())
	for _, key := range sortedKeys(entries) {
		index, ok := fields.tagged[key]
		if !ok {
			index = fields.untagged[looseName(key)]
		}
		if field, ok := fieldAt(target, index); ok {
			if fault := decode(entries[key], field); fault != nil {
				return fault.within(key)
			}
		}
	}
	return nil
}

// fieldAt follows an index, and makes the embedded structs on its way.
func fieldAt(field reflect.Value, index []int) (_ reflect.Value, ok bool) {
	for _, step := range index {
		if field.Kind() == reflect.Pointer && field.IsNil() {
			if !field.CanSet() {
				return field, false
			}
			field.Set(reflect.New(field.Type().Elem()))
		}
		field = reflect.Indirect(field).Field(step)
	}
	return field, index != nil
}

// structFields gives the index of each field of a struct type by its tag, or else by its loose name.
type structFields struct {
	tagged, untagged map[string][]int
}

var (
	knownStructs sync.Map // From reflect.Type to structFields.
	separators   = strings.NewReplacer("_", "", "-", "")
)

func looseName(name string) string { return strings.ToLower(separators.Replace(name)) }

func fieldsOf(structType reflect.Type) structFields {
	if known, ok := knownStructs.Load(structType); ok {
		return known.(structFields)
	}
	fields := structFields{map[string][]int{}, map[string][]int{}}
	for _, field := range reflect.VisibleFields(structType) {
		switch tag := field.Tag.Get("wcl"); {
		case !field.IsExported() || tag == "-":
		case tag != "":
			fields.tagged[tag] = field.Index
		default:
			fields.untagged[looseName(field.Name)] = field.Index
		}
	}
	knownStructs.Store(structType, fields)
	return fields
}
