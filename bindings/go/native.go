package wcl

/*
#cgo CFLAGS: -I${SRCDIR}/native/include
#cgo LDFLAGS: -L${SRCDIR}/native/lib -lwcl
#include <wcl.h>
*/
import "C"

import (
	"errors"
	"runtime"
	"strings"
	"sync"
	"unsafe"
)

// A handle owns a pointer of the C API, and frees it once it is closed and no call uses it.
type handle[P comparable] struct {
	mutex   sync.Mutex
	pointer P
	free    func(P)
	users   int
	closed  bool
}

// newHandle owns what create gives.
func newHandle[P comparable](create func() P, free func(P)) (*handle[P], error) {
	var null P
	h := &handle[P]{free: free}
	if err := check(func() C.bool { h.pointer = create(); return h.pointer != null }); err != nil {
		return nil, err
	}
	runtime.SetFinalizer(h, (*handle[P]).close)
	return h, nil
}

func (h *handle[P]) use(work func(P) error) error {
	if h == nil || !h.enter() {
		return ErrClosed
	}
	defer h.leave()
	return work(h.pointer)
}

func (h *handle[P]) enter() bool {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if !h.closed {
		h.users++
	}
	return !h.closed
}

func (h *handle[P]) leave() {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.users--; h.closed && h.users == 0 {
		h.free(h.pointer)
	}
}

func (h *handle[P]) close() {
	if h == nil || !h.enter() {
		return
	}
	runtime.SetFinalizer(h, nil)
	h.mutex.Lock()
	h.closed = true
	h.mutex.Unlock()
	h.leave()
}

// check gives the reason why call failed. The library keeps that for each thread, so the goroutine stays on one.
func check(call func() C.bool) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if call() {
		return nil
	}
	return errors.New("wcl: " + C.GoString(C.wcl_last_error()))
}

// chars lends the bytes of a text to a call that also takes their size.
func chars(text string) *C.char {
	return (*C.char)(unsafe.Pointer(unsafe.StringData(text)))
}

// cString lends a text, with a zero byte after it, to a call.
func cString(text string) (*C.char, error) {
	if strings.Contains(text, "\x00") {
		return nil, errors.New("wcl: a name, path or query holds a zero byte")
	}
	return chars(text + "\x00"), nil
}

// output gives the bytes of the output that create makes, or else its errors as an *Error.
func output(create func() *C.WclOutput) (string, error) {
	var made *C.WclOutput
	if err := check(func() C.bool { made = create(); return made != nil }); err != nil {
		return "", err
	}
	defer C.wcl_output_free(made)
	refusals, err := diagnostics(C.wcl_output_diagnostics(made))
	if err != nil {
		return "", err
	}
	if len(refusals) > 0 {
		return "", &Error{refusals}
	}
	return string(unsafe.Slice((*byte)(unsafe.Pointer(C.wcl_output_data(made))), C.wcl_output_size(made))), nil
}

func diagnostics(list *C.WclDiagnostics) ([]Diagnostic, error) {
	if C.wcl_diagnostics_count(list) == 0 {
		return nil, nil
	}
	packed, err := output(func() *C.WclOutput { return C.wcl_diagnostics_pack(list) })
	if err != nil {
		return nil, err
	}
	return each(unpack(packed, true), toDiagnostic), nil
}

// setNamed hands a packed value to set, which takes it over.
func setNamed(name string, packed []byte, set func(*C.char, *C.WclData) C.bool) error {
	text, err := cString(name)
	if err != nil {
		return err
	}
	return check(func() C.bool { return set(text, newData(packed)) })
}

func newData(packed []byte) *C.WclData {
	return C.wcl_data_unpack((*C.char)(unsafe.Pointer(unsafe.SliceData(packed))), C.size_t(len(packed)))
}
