package wcl

// #include <wcl.h>
import "C"

import (
	"errors"
	"fmt"
	"runtime/cgo"
)

// A hostFunction is what the library's context stands for.
type hostFunction struct {
	function func([]any) (any, error)
	useInt64 bool
}

func (host hostFunction) answer(call *C.WclCall) (packed []byte, err error) {
	defer func() {
		if reason := recover(); reason != nil {
			err = fmt.Errorf("it panicked: %v", reason)
		}
	}()
	arguments, err := output(func() *C.WclOutput { return C.wcl_call_pack(call) })
	if refusal := (*Error)(nil); errors.As(err, &refusal) {
		return nil, errors.New(refusal.Diagnostics[0].Message)
	} else if err != nil {
		return nil, err
	}
	result, err := host.function(unpack(arguments, host.useInt64).([]any))
	if err != nil {
		// Its Error method may panic too, so it is called here.
		return nil, errors.New(err.Error())
	}
	return pack(result, host.useInt64)
}

//export wclGoCall
func wclGoCall(context C.uintptr_t, call *C.WclCall) {
	packed, err := cgo.Handle(context).Value().(hostFunction).answer(call)
	if err != nil {
		message := err.Error()
		C.wcl_call_fail(call, chars(message), C.size_t(len(message)))
		return
	}
	C.wcl_call_return(call, newData(packed))
}

//export wclGoRelease
func wclGoRelease(context C.uintptr_t) {
	cgo.Handle(context).Delete()
}
