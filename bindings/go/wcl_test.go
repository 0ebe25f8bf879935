package wcl_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/netip"
	"os"
	"path/filepath"
	"reflect"
	"runtime/debug"
	"strings"
	"sync"
	"testing"

	"example.com/wcl"
)

type functions = map[string]func([]any) (any, error)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func failure[T any](_ T, err error) error { return err }

func expect(t *testing.T, got, wanted any) {
	t.Helper()
	if !reflect.DeepEqual(got, wanted) {
		t.Errorf("got %#v, wanted %#v", got, wanted)
	}
}

func TestNumbersAreFloat64WhileThatIsExact(t *testing.T) {
	double := func(args []any) (any, error) { return args[0].(float64) * 2, nil }
	options := &wcl.ParseOptions{Functions: functions{"double": double}, Variables: map[string]any{"n": uint8(21)}}
	doc := must(wcl.Parse("a = double(n)\nb = type_of(a)\nc = 9007199254740993", options))
	expect(t, must(doc.Values()), map[string]any{"a": 42.0, "b": "int", "c": int64(9007199254740993)})
}

func TestBlocksAndDiagnostics(t *testing.T) {
	doc := must(wcl.Parse("\n@deprecated dock d1 { }\noffice { }", nil))
	blocks := must(doc.Blocks())
	expect(t, []any{len(blocks), *blocks[0].ID, blocks[0].Line, blocks[1].ID == nil}, []any{2, "d1", 2, true})
	expect(t, []any{doc.HasErrors(), len(must(doc.Errors())), len(must(doc.Diagnostics()))}, []any{false, 0, 1})
	expect(t, must(wcl.Compile(context.Background(), "x = [", nil)).Diagnostics()[0].Severity, "error")
	expect(t, must(must(wcl.Parse("@sensitive a = 1", nil)).RedactedText(wcl.CompactJSON)), "{\"a\":\"<redacted>\"}\n")
}

func TestDecode(t *testing.T) {
	type server struct {
		Address  netip.Addr
		MaxBytes *int64
		Numbers  []uint16 `wcl:"ports"`
		Kept     string
	}
	type config struct{ Server map[string]server }
	decode := func(source string) (result config, err error) {
		return result, must(wcl.Parse(source, nil)).Decode(&result)
	}
	var got config
	source := `server a { address = "192.0.2.1", max_bytes = 9007199254740993, ports = [80], other = 1 }`
	expect(t, must(wcl.Parse(source, nil)).Decode(&got), nil)
	wide := int64(9007199254740993)
	expect(t, got.Server["a"], server{netip.MustParseAddr("192.0.2.1"), &wide, []uint16{80}, ""})
	expect(t, failure(decode("server a { ports = [1, 65536] }")).Error(), "wcl: server.a.ports[1]: this int does not fit uint16")
	expect(t, failure(decode(`server a { address = "x" }`)).Error(), "wcl: server.a.address: this string does not fit netip.Addr")
	expect(t, strings.HasPrefix(failure(decode("x = 1 / 0")).Error(), "error[E051]"), true)
}

func TestDenyAndAllow(t *testing.T) {
	doc := must(wcl.Parse("let a = 1\nb = \"${null}\"", &wcl.ParseOptions{Deny: []string{"all"}, Allow: []string{"W002"}}))
	list := must(doc.Diagnostics())
	expect(t, []any{len(list), *list[0].Code, list[0].Severity}, []any{1, "W104", "error"})
}

func TestAPanicIsADiagnostic(t *testing.T) {
	doc := must(wcl.Parse("x = f()", &wcl.ParseOptions{Functions: functions{"f": func(args []any) (any, error) { return args[3], nil }}}))
	first := must(doc.Errors())[0]
	expect(t, []any{*first.Code, strings.Contains(first.Message, "index out of range")}, []any{"E056", true})
}

func TestWrongArguments(t *testing.T) {
	cyclic := map[string]any{}
	cyclic["self"] = cyclic
	for i, options := range []wcl.ParseOptions{
		{MaxMemory: -1},
		{Other: map[string]any{"maxMemroy": 1}},
		{Variables: map[string]any{"v": cyclic}},
		{Variables: map[string]any{"v": uint64(1 << 63)}},
		{Variables: map[string]any{"v": make(chan int)}},
		{Variables: map[string]any{"a\x00b": 1}},
	} {
		if failure(wcl.Parse("", &options)) == nil {
			t.Errorf("options %d were taken", i)
		}
	}
	expect(t, errors.Is(failure(wcl.ParseFile("none.wcl", nil)), fs.ErrNotExist), true)
}

func TestLibraries(t *testing.T) {
	home := t.TempDir()
	path := filepath.Join(home, "wcl/lib/mine.wcl")
	expect(t, errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, nil, 0o644)), nil)
	t.Setenv("XDG_DATA_HOME", home)
	expect(t, must(wcl.ListLibraries())[0], path)
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	options := &wcl.ParseOptions{Functions: functions{"started": func([]any) (any, error) { cancel(); return 90, nil }}}
	program := must(wcl.Compile(ctx, "let f = (f, n) => n < 2 ? n : f(f, n - 1) + f(f, n - 2)\nx = f(f, started())", options))
	expect(t, failure(program.Run(ctx, nil)), context.Canceled)
}

func TestClosingWhileGoroutinesRead(t *testing.T) {
	program := must(wcl.Compile(context.Background(), "a { x = n }", nil))
	shared := must(program.Run(context.Background(), map[string]any{"n": 0}))
	var group sync.WaitGroup
	for n := range 8 {
		group.Add(1)
		go func() {
			defer group.Done()
			for round := range 200 {
				own := must(program.Run(context.Background(), map[string]any{"n": n}))
				expect(t, must(own.Query("a | .x")), []any{float64(n)})
				if err := failure(shared.Query("a")); err != nil {
					expect(t, err, wcl.ErrClosed)
				}
				if round == 100 {
					shared.Close()
				}
			}
		}()
	}
	group.Wait()
	program.Close()
	expect(t, failure(shared.Values()), wcl.ErrClosed)
	expect(t, failure(program.Run(context.Background(), nil)), wcl.ErrClosed)
}

func TestMemoryStaysFlat(t *testing.T) {
	if testing.Short() {
		t.Skip("the race detector's own memory grows")
	}
	options := &wcl.ParseOptions{Functions: functions{"f": func(args []any) (any, error) { return args, nil }}}
	program := must(wcl.Compile(context.Background(), "a b { x = f(v), y = 1 / n }", options))
	residentAfter := func(runs int) int {
		for i := range runs {
			doc := must(program.Run(context.Background(), map[string]any{"v": strings.Repeat("text", 20), "n": i % 10}))
			expect(t, failure(doc.Values()) != nil, i%10 == 0)
			doc.Close()
		}
		debug.FreeOSMemory()
		var all, resident int
		must(fmt.Sscan(string(must(os.ReadFile("/proc/self/statm"))), &all, &resident))
		return resident * os.Getpagesize()
	}
	before := residentAfter(10_000)
	if growth := residentAfter(100_000) - before; growth > 5_000_000 {
		t.Errorf("memory grew by %d bytes", growth)
	}
}
