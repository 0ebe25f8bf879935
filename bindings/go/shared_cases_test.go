package wcl_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/wcl"
)

// A sharedCase is a block of bindings/cases.wcl, whose head says how to run it.
type sharedCase struct {
	Source, Ask, Argument, Expect, Contains string
	Variables                               map[string]any
	Options                                 struct {
		wcl.ParseOptions
		Seconds float64 `wcl:"timeout"`
	}
}

func spellAll[T any](items []T) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = spell(item)
	}
	return "[" + strings.Join(texts, ",") + "]"
}

func spell(value any) string {
	switch value := value.(type) {
	case nil:
		return "null"
	case float64:
		return fmt.Sprintf("%.3f", value)
	case string:
		return "'" + value + "'"
	case []any:
		return spellAll(value)
	case []wcl.BlockRef:
		return spellAll(value)
	case []wcl.Diagnostic:
		return spellAll(value)
	case map[string]any:
		var entries []string
		for key, item := range value {
			entries = append(entries, key+":"+spell(item))
		}
		slices.Sort(entries)
		return "{" + strings.Join(entries, ",") + "}"
	case wcl.Diagnostic:
		d := value
		return fmt.Sprintf("'%s %s %s %d:%d-%d:%d'", d.Severity, *d.Code, d.File, d.Line, d.Column, d.EndLine, d.EndColumn)
	case wcl.Decorator:
		return "@" + value.Name + spell(value.Args)
	case wcl.BlockRef:
		id := ""
		if value.ID != nil {
			id = *value.ID
		}
		return fmt.Sprintf("<%s#%s %s %s %s>", value.Kind, id, spell(value.Attributes), spell(value.Children), spellAll(value.Decorators))
	}
	return fmt.Sprint(value)
}

func (c sharedCase) answer() (any, error) {
	options := c.Options.ParseOptions
	options.UseInt64 = true
	options.Timeout = time.Duration(c.Options.Seconds * float64(time.Second))
	options.Functions = map[string]func([]any) (any, error){
		"echo": func(args []any) (any, error) { return args, nil },
		"fail": func([]any) (any, error) { return nil, errors.New("broken on purpose") },
	}
	program := must(wcl.Compile(context.Background(), c.Source, &options))
	defer program.Close()
	doc := must(program.Run(context.Background(), c.Variables))
	defer doc.Close()
	switch c.Ask {
	case "query":
		return doc.Query(c.Argument)
	case "blocks":
		return doc.BlocksOfType(c.Argument)
	case "write":
		return doc.Text(wcl.Format(c.Argument))
	case "format":
		return wcl.FormatSource(c.Source)
	case "rendered":
		return must(doc.Diagnostics())[0].Rendered, nil
	case "diagnostics":
		return doc.Diagnostics()
	}
	return doc.Values()
}

func TestSharedCases(t *testing.T) {
	var file struct{ Case map[string]sharedCase }
	if err := must(wcl.ParseFile("../cases.wcl", nil)).Decode(&file); err != nil || len(file.Case) <= 25 {
		t.Fatal(err, len(file.Case))
	}
	for name, c := range file.Case {
		value, err := c.answer()
		outcome := spell(value)
		if refusal := (*wcl.Error)(nil); errors.As(err, &refusal) {
			outcome = "error " + *refusal.Diagnostics[0].Code
		} else if err != nil {
			outcome = err.Error()
		}
		if outcome != c.Expect && (c.Contains == "" || !strings.Contains(outcome, c.Contains)) {
			t.Errorf("%s: got %s", name, outcome)
		}
	}
}
