package rtype

import (
	"reflect"
	"runtime"
	"slices"
	"sync"
	"unsafe"
)

// This file makes the function values by which compiled code calls interpreted code. reflect.MakeFunc
// can make any, but boxes every argument. An adapter is a Go closure whose parameters travel in
// the same registers as the wanted ones: up to five words, each a pointer or not, and two floats.

// A Closure is the start of the object behind a made function. Its captured variables may follow.
type Closure struct{ Handler Handler }

// A Handler runs the calls of made functions.
type Handler interface {
	// Enter serves an adapter. It must not keep the crossing, which is on the stack: see Signature.Crossing.
	Enter(c *Closure, crossing unsafe.Pointer)

	// Call serves any other signature. Its results have exactly that signature's types.
	Call(*Closure, []reflect.Value) []reflect.Value
}

// Func returns a function that has c's handler run its calls.
func (s *Signature) Func(c *Closure) unsafe.Pointer {
	if s.adapter != nil {
		return s.adapter(c)
	}
	return FuncPointer(reflect.MakeFunc(s.Type, c.call))
}

func (c *Closure) call(args []reflect.Value) []reflect.Value { return c.Handler.Call(c, args) }

// ClosureOf returns the closure that Func made f from, or nil if f, which is not nil, is another function.
func (s *Signature) ClosureOf(f unsafe.Pointer) *Closure {
	if s.adapter == nil {
		return madeClosure(f)
	}
	return s.capture.from(f)
}

func madeClosure(f unsafe.Pointer) *Closure {
	if !IsMade(f) {
		return nil
	}
	return methodCapture().from(*(*unsafe.Pointer)(unsafe.Add(f, implementationOffset())))
}

// IsMade reports whether reflect.MakeFunc made f, which is not nil.
func IsMade(f unsafe.Pointer) bool { return codeOf(f) == madeCode }

// madeCode is the code address of all that reflect.MakeFunc makes.
var madeCode = reflect.MakeFunc(reflect.TypeFor[func()](), nil).Pointer()

func codeOf(f unsafe.Pointer) uintptr { return *(*uintptr)(f) }

// A capture says where Go closures with some code hold a *Closure.
type capture struct{ code, offset uintptr }

func findCapture(make func(*Closure) unsafe.Pointer) capture {
	sample := new(Closure)
	f := make(sample)
	return capture{codeOf(f), offsetHolding(f, unsafe.Pointer(sample), "closures")}
}

func (c capture) from(f unsafe.Pointer) *Closure {
	if codeOf(f) != c.code {
		return nil
	}
	return *(**Closure)(unsafe.Add(f, c.offset))
}

var methodCapture = sync.OnceValue(func() capture {
	return findCapture(func(c *Closure) unsafe.Pointer { return FuncPointer(reflect.ValueOf(c.call)) })
})

// An adapter takes so many words and floats, and returns so many.
const (
	maxWords, maxFloats             = 5, 2
	maxResultWords, maxResultFloats = 4, 2
)

// A crossing is a call that has come through an adapter. The arguments follow it: the words, and then the floats.
type crossing struct {
	words  [maxResultWords]uint64 // the results
	floats [maxResultFloats]float64
	held   [maxResultWords]unsafe.Pointer // the pointers among the results
}

// Crossing returns the transfers that take the arguments from a crossing to some offsets, and the results
// from some offsets to the crossing. They are nil if the signature has no adapter.
func (s *Signature) Crossing(in, out []uintptr) (arguments, results Transfer) {
	if s.adapter == nil {
		return nil, nil
	}
	for _, p := range s.in.at(in) {
		arguments = append(arguments, Move{p.offset, unsafe.Sizeof(crossing{}) + p.place(s.in.words), p.layout()})
	}
	for _, p := range s.out.at(out) {
		place, layout := p.place(maxResultWords), p.layout()
		if p.isPointer {
			results = append(results, Move{unsafe.Offsetof(crossing{}.held) + place, p.offset, layout})
			layout = numberLayouts[word]
		}
		results = append(results, Move{place, p.offset, layout})
	}
	return arguments, results
}

// place returns a piece's offset in a row of so many words, which the floats follow.
func (p piece) place(words int) uintptr {
	if p.register >= wordRegisters {
		return uintptr(words+int(p.register)-wordRegisters) * word
	}
	return uintptr(p.register) * word
}

var numberLayouts = map[uintptr]Layout{
	1: LayoutOf(reflect.TypeFor[uint8]()), 2: LayoutOf(reflect.TypeFor[uint16]()),
	4: LayoutOf(reflect.TypeFor[uint32]()), 8: LayoutOf(reflect.TypeFor[uint64]()),
}

func (p piece) layout() Layout {
	if p.isPointer {
		return LayoutOf(reflect.TypeFor[unsafe.Pointer]())
	}
	return numberLayouts[uintptr(p.size)]
}

// onStack hides p from escape analysis, which would move what it points to into the heap.
// It must make no call, at which the stack could move.
//
//go:nosplit
//go:norace
//go:nocheckptr
func onStack(p unsafe.Pointer) unsafe.Pointer {
	address := uintptr(p)
	return *(*unsafe.Pointer)(unsafe.Pointer(&address))
}

// An adapter makes a function from a closure.
type adapter func(*Closure) unsafe.Pointer

func (s *Signature) chooseAdapter() {
	in, out := s.in, s.out
	// An adapter may save each register as a whole word, so its caller must have left room for that.
	hasRoom := (in.spilled+word-1)/word >= uintptr(in.words+in.floats)
	if !hasRoom || !in.fits(maxWords, maxFloats) || !out.fits(maxResultWords, maxResultFloats) {
		return
	}
	wanted := shape{floats: in.floats}
	for _, p := range slices.Concat(in.values...) {
		if p.register < wordRegisters {
			wanted.isPointer = append(wanted.isPointer, p.isPointer)
		}
	}
	s.adapter = chooseFirst(wanted)
	s.capture = findCapture(s.adapter)
}

// newAdapter's closure returns pointers as plain words, so it makes no call after KeepAlive: see registers.
//
//go:noinline
func newAdapter[A, B, C, D, E, X, Y any](closure *Closure) unsafe.Pointer {
	f := func(a A, b B, c C, d D, e E, x X, y Y) (_, _, _, _ uint64, _, _ float64) {
		var call struct {
			crossing
			a A
			b B
			c C
			d D
			e E
			x X
			y Y
		}
		call.a, call.b, call.c, call.d, call.e, call.x, call.y = a, b, c, d, e, x, y
		closure.Handler.Enter(closure, onStack(unsafe.Pointer(&call)))
		runtime.KeepAlive(&call.held)
		return call.words[0], call.words[1], call.words[2], call.words[3], call.floats[0], call.floats[1]
	}
	return *(*unsafe.Pointer)(unsafe.Pointer(&f))
}

// The functions below pick newAdapter's type arguments, one each. An absent parameter takes no register.

type absent struct{}

type shape struct {
	isPointer []bool // for each word
	floats    int
}

// choose goes on by what word i is.
func (s shape) choose(i int, ifAbsent, ifPointer, ifNumber func(shape) adapter) adapter {
	switch {
	case i == len(s.isPointer):
		return ifAbsent(s)
	case s.isPointer[i]:
		return ifPointer(s)
	}
	return ifNumber(s)
}

func chooseFirst(s shape) adapter {
	return s.choose(0, chooseFloats[absent, absent, absent, absent, absent], chooseSecond[unsafe.Pointer], chooseSecond[uint64])
}

func chooseSecond[A any](s shape) adapter {
	return s.choose(1, chooseFloats[A, absent, absent, absent, absent], chooseThird[A, unsafe.Pointer], chooseThird[A, uint64])
}

func chooseThird[A, B any](s shape) adapter {
	return s.choose(2, chooseFloats[A, B, absent, absent, absent], chooseFourth[A, B, unsafe.Pointer], chooseFourth[A, B, uint64])
}

func chooseFourth[A, B, C any](s shape) adapter {
	return s.choose(3, chooseFloats[A, B, C, absent, absent], chooseFifth[A, B, C, unsafe.Pointer], chooseFifth[A, B, C, uint64])
}

func chooseFifth[A, B, C, D any](s shape) adapter {
	return s.choose(4, chooseFloats[A, B, C, D, absent], chooseFloats[A, B, C, D, unsafe.Pointer], chooseFloats[A, B, C, D, uint64])
}

func chooseFloats[A, B, C, D, E any](s shape) adapter {
	return [...]adapter{
		newAdapter[A, B, C, D, E, absent, absent],
		newAdapter[A, B, C, D, E, float64, absent],
		newAdapter[A, B, C, D, E, float64, float64],
	}[s.floats]
}
