package wcl

// #include <wcl.h>
import "C"

import (
	"errors"
	"reflect"
	"slices"
)

// A Format is one of those in which `wcl eval` prints.
type Format string

// The formats.
const (
	JSON        Format = "json"
	CompactJSON Format = "compact-json"
	YAML        Format = "yaml"
	TOML        Format = "toml"
)

// A Document is the result of a run. If it has errors, each method that asks for a result gives them as an *Error.
// Each call builds its result anew, so the caller may change it.
type Document struct {
	handle   *handle[*C.WclDocument]
	useInt64 bool
}

// Close frees the document, which the collector otherwise does. Later calls give ErrClosed.
func (doc *Document) Close() error {
	if doc != nil {
		doc.handle.close()
	}
	return nil
}

// HasErrors is also true once the document is closed.
func (doc *Document) HasErrors() bool {
	isSound := false
	err := doc.handle.use(func(pointer *C.WclDocument) error {
		isSound = C.wcl_document_status(pointer) == C.WCL_OK
		return nil
	})
	return err != nil || !isSound
}

// Diagnostics gives the errors and warnings, in source order.
func (doc *Document) Diagnostics() (list []Diagnostic, err error) {
	err = doc.handle.use(func(pointer *C.WclDocument) error {
		list, err = diagnostics(C.wcl_document_diagnostics(pointer))
		return err
	})
	return list, err
}

// Errors gives the diagnostics that are errors.
func (doc *Document) Errors() ([]Diagnostic, error) {
	list, err := doc.Diagnostics()
	return slices.DeleteFunc(list, func(diagnostic Diagnostic) bool { return diagnostic.Severity != "error" }), err
}

// ask gives the output of a call that takes the document and a text.
func (doc *Document) ask(argument string, create func(*C.WclDocument, *C.char) *C.WclOutput) (bytes string, err error) {
	text, err := cString(argument)
	if err != nil {
		return "", err
	}
	err = doc.handle.use(func(pointer *C.WclDocument) error {
		bytes, err = output(func() *C.WclOutput { return create(pointer, text) })
		return err
	})
	return bytes, err
}

func (doc *Document) values(useInt64 bool) (map[string]any, error) {
	packed, err := doc.ask("", func(pointer *C.WclDocument, _ *C.char) *C.WclOutput { return C.wcl_document_pack(pointer) })
	if err != nil {
		return nil, err
	}
	return unpack(packed, useInt64).(map[string]any), nil
}

// Values gives what `wcl eval` prints, made of nil, bool, numbers, string, []any and map[string]any.
func (doc *Document) Values() (map[string]any, error) {
	return doc.values(doc.useInt64)
}

// Decode stores the values in what target points to, keeping ints exact.
//
// A key goes to the field with that `wcl:"name"` tag, or else to the one whose name is the key but for case, "_" and
// "-". A key with no field is passed over, and a field with no key keeps its value. A string may go to an
// encoding.TextUnmarshaler. A value that does not fit is a *DecodeError.
func (doc *Document) Decode(target any) error {
	pointer := reflect.ValueOf(target)
	if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
		return errors.New("wcl: Decode needs a pointer that is not nil")
	}
	values, err := doc.values(true)
	if err != nil {
		return err
	}
	if fault := decode(values, pointer.Elem()); fault != nil {
		return fault
	}
	return nil
}

func (doc *Document) blocks(packed string, err error) ([]BlockRef, error) {
	if err != nil {
		return nil, err
	}
	return each(unpack(packed, doc.useInt64), func(item any) BlockRef { return item.(BlockRef) }), nil
}

// Blocks gives the top-level blocks.
func (doc *Document) Blocks() ([]BlockRef, error) {
	return doc.blocks(doc.ask("", func(pointer *C.WclDocument, _ *C.char) *C.WclOutput {
		return C.wcl_document_pack_blocks(pointer, nil)
	}))
}

// BlocksOfType gives the top-level blocks of one kind.
func (doc *Document) BlocksOfType(kind string) ([]BlockRef, error) {
	return doc.blocks(doc.ask(kind, func(pointer *C.WclDocument, text *C.char) *C.WclOutput {
		return C.wcl_document_pack_blocks(pointer, text)
	}))
}

// Query runs a pipeline such as `service | .port > 1024`. It gives a []any, in which a block is a BlockRef.
func (doc *Document) Query(pipeline string) (any, error) {
	packed, err := doc.ask(pipeline, func(pointer *C.WclDocument, text *C.char) *C.WclOutput {
		return C.wcl_document_pack_query(pointer, text)
	})
	if err != nil {
		return nil, err
	}
	return unpack(packed, doc.useInt64), nil
}

// Text gives what `wcl eval` prints.
func (doc *Document) Text(format Format) (string, error) {
	return doc.write(format, 0)
}

// RedactedText is like Text, with "<redacted>" for each @sensitive value.
func (doc *Document) RedactedText(format Format) (string, error) {
	return doc.write(format, C.WCL_WRITE_REDACT)
}

func (doc *Document) write(format Format, flags C.uint32_t) (string, error) {
	return doc.ask(string(format), func(pointer *C.WclDocument, text *C.char) *C.WclOutput {
		return C.wcl_document_write(pointer, text, flags)
	})
}
