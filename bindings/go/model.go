package wcl

import (
	"errors"
	"strings"
)

// ErrClosed is the error of a Program or Document that is used after Close.
var ErrClosed = errors.New("wcl: used after Close")

// A Diagnostic is an error or a warning about a document.
//
// Lines and columns count from 1, columns in code points, and the end is just past the last character. With no
// place, the file is empty and the numbers are 0.
type Diagnostic struct {
	Severity  string  // "error" or "warning".
	Code      *string // Such as "E040". It is never nil.
	Message   string
	File      string
	Line      int
	Column    int
	EndLine   int
	EndColumn int
	Notes     []string
	Rendered  string // As `wcl` prints it.
}

func (diagnostic Diagnostic) String() string {
	return strings.TrimRight(diagnostic.Rendered, "\n")
}

// An Error says that a faulty document was asked for a result, or that a query or an output failed.
type Error struct {
	Diagnostics []Diagnostic // There is at least one.
}

func (err *Error) Error() string {
	texts := make([]string, len(err.Diagnostics))
	for i, diagnostic := range err.Diagnostics {
		texts[i] = diagnostic.String()
	}
	return strings.Join(texts, "\n\n")
}

// A BlockRef is a block as it was written, merged and expanded, with its place in the source.
type BlockRef struct {
	Kind       string
	ID         *string // Nil if it has none.
	Attributes map[string]any
	Children   []BlockRef
	Decorators []Decorator
	File       string
	Line       int
	Column     int
}

// A Decorator stands before a block. An argument whose parameter has no name is keyed "_0", "_1" and so on.
type Decorator struct {
	Name string
	Args map[string]any
}

// each converts the items of an unpacked list.
func each[T any](list any, convert func(any) T) []T {
	items := make([]T, len(list.([]any)))
	for i, item := range list.([]any) {
		items[i] = convert(item)
	}
	return items
}

func toInt(number any) int {
	if exact, ok := number.(int64); ok {
		return int(exact)
	}
	return int(number.(float64))
}

func toOptional(value any) *string {
	if text, ok := value.(string); ok {
		return &text
	}
	return nil
}

func toBlock(fields map[string]any) BlockRef {
	return BlockRef{
		Kind:       fields["kind"].(string),
		ID:         toOptional(fields["id"]),
		Attributes: fields["attributes"].(map[string]any),
		Children:   each(fields["children"], func(child any) BlockRef { return child.(BlockRef) }),
		Decorators: each(fields["decorators"], func(item any) Decorator {
			decorator := item.(map[string]any)
			return Decorator{decorator["name"].(string), decorator["args"].(map[string]any)}
		}),
		File:   fields["file"].(string),
		Line:   toInt(fields["line"]),
		Column: toInt(fields["column"]),
	}
}

func toDiagnostic(item any) Diagnostic {
	fields := item.(map[string]any)
	return Diagnostic{
		Severity:  fields["severity"].(string),
		Code:      toOptional(fields["code"]),
		Message:   fields["message"].(string),
		File:      fields["file"].(string),
		Line:      toInt(fields["line"]),
		Column:    toInt(fields["column"]),
		EndLine:   toInt(fields["end_line"]),
		EndColumn: toInt(fields["end_column"]),
		Notes:     each(fields["notes"], func(note any) string { return note.(string) }),
		Rendered:  fields["rendered"].(string),
	}
}
