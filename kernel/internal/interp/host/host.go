// Package host links cells to the compiled packages. Where one of those would touch what belongs to
// the whole process, or block beyond the reach of an interrupt, a kernel gets its own version.
package host

import (
	"context"
	"io"
	"path"
	"reflect"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/internal/catalogue"
	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
	"github.com/walkbook/walkbook/stdlib/display"
)

// Config is what a kernel gives its host.
type Config struct {
	Machine  *vm.Machine
	Packages *catalogue.Catalogue
	Write    func(stream, text string)
	Display  *display.Display
	Stdin    io.Reader
	Args     []string
	Context  func() context.Context // of the running cell
}

// A Host is one kernel's view of the compiled packages. It implements lower.Linker.
type Host struct {
	Config
	stdout, stderr *stream
	stdin          *input
	loggers        *loggers
	own            map[string]symbols // by import path
}

// symbols maps a name, or "Type.Method", to a function or a pointer to a variable.
type symbols map[string]any

// New returns a host.
func New(config Config) *Host {
	h := &Host{Config: config, own: map[string]symbols{}}
	h.stdout, h.stderr, h.stdin = &stream{host: h, name: "stdout"}, &stream{host: h, name: "stderr"}, &input{host: h}
	h.takeProcessStreams()
	return h
}

// Close releases the host's files.
func (h *Host) Close() {
	for _, s := range []*stream{h.stdout, h.stderr} {
		if p := s.pipe.Load(); p != nil {
			p.close()
		}
	}
}

// Stderr returns the kernel's standard error.
func (h *Host) Stderr() io.Writer { return h.stderr }

// Type returns a compiled type.
func (h *Host) Type(path, name string) (reflect.Type, bool) { return h.Packages.Type(path, name) }

// Instance returns a compiled instance of a function of a library (see package check).
func (h *Host) Instance(name string, typeArgs []reflect.Type) (reflect.Value, bool) {
	return h.Packages.Instance(name, typeArgs)
}

// Symbol returns a compiled function or variable, or the kernel's own version of it or of a method.
func (h *Host) Symbol(path, name string) (reflect.Value, bool) {
	if h.mayCallBack(path, name) {
		h.Machine.ExpectEvents()
	}
	if path == "os" {
		switch name {
		case "Stdout":
			return reflect.ValueOf(h.stdout.variable()), true
		case "Stderr":
			return reflect.ValueOf(h.stderr.variable()), true
		case "Stdin":
			return reflect.ValueOf(h.stdin.variable()), true
		}
	}
	v := h.Packages.Symbols(path)[name]
	if own, ok := h.symbolsOf(path)[name]; ok {
		v = reflect.ValueOf(own)
	}
	if v.Kind() == reflect.Func {
		v = h.stdin.diverting(v)
	}
	return v, v.IsValid()
}

// StandIns returns the kernel's own versions of methods with a name, by their receivers' types.
func (h *Host) StandIns(method string) map[reflect.Type]reflect.Value {
	found := map[reflect.Type]reflect.Value{}
	for _, pkg := range []string{"flag", "log", "os", "sync", "time"} {
		for name, own := range h.symbolsOf(pkg) {
			if !strings.HasSuffix(name, "."+method) {
				continue
			}
			receiver := reflect.TypeOf(own).In(0)
			if receiver == reflect.TypeFor[*readSide]() {
				receiver = readLockerType
			}
			found[receiver] = reflect.ValueOf(own)
		}
	}
	return found
}

// mayCallBack reports whether compiled code may call a cell's function, or use a cell's channel, at a
// time when no goroutine of the cell's is running. A server does not count: its Serve is running.
func (h *Host) mayCallBack(pkg, name string) bool {
	return h.Packages.IsAdded(pkg) || pkg == "os/exec" && name == "Cmd.Start"
}

func (h *Host) symbolsOf(pkg string) symbols {
	own, ok := h.own[pkg]
	if ok {
		return own
	}
	switch pkg {
	case "fmt":
		own = h.fmt()
	case "os":
		own = h.os()
	case "log":
		own = h.log()
	case "log/slog":
		own = h.slog()
	case "flag":
		own = h.flag()
	case "time":
		own = h.time()
	case "sync":
		own = h.sync()
	case "sort":
		own = h.sort()
	case "container/heap":
		own = h.heap()
	case "context":
		own = h.context()
	case catalogue.Native:
		own = h.native()
	case ir.MustPath:
		own = symbols{"fail": fail, "parseNumbers": parseNumbers}
	case ownPath("btdw"):
		own = h.btdw()
	case ownPath("stdlib/display"):
		own = h.methodsOf(pkg, func() any { return h.Display })
	}
	h.own[pkg] = own
	return own
}

func (h *Host) native() symbols {
	compiled := h.Packages.Symbols(catalogue.Native)
	return symbols{
		"Pull":     h.asCoroutine(compiled["Pull"].Interface().(pullFunc)),
		"SortFunc": h.quickened(compiled["SortFunc"].Interface().(sortFunc)),
	}
}

func ownPath(dir string) string { return path.Join("github.com/walkbook/walkbook", dir) }

// methodsOf returns, for each function of a package, the like method of a receiver, if it has one.
func (h *Host) methodsOf(pkg string, receiver func() any) symbols {
	own := symbols{}
	for name, f := range h.Packages.Symbols(pkg) {
		if m := reflect.ValueOf(receiver()).MethodByName(name); m.IsValid() && m.Type() == f.Type() {
			own[name] = reflect.MakeFunc(f.Type(), func(args []reflect.Value) []reflect.Value {
				return call(reflect.ValueOf(receiver()).MethodByName(name), args)
			}).Interface()
		}
	}
	return own
}

// call calls f with arguments as reflect.MakeFunc delivers them.
func call(f reflect.Value, args []reflect.Value) []reflect.Value {
	if f.Type().IsVariadic() {
		return f.CallSlice(args)
	}
	return f.Call(args)
}

// fail ends a cell with an error, as must does.
func fail(err error) { panic(&vm.Fault{Kind: vm.Failed, Value: err}) }

// parseNumbers fills a slice of integers or floats from a long literal, which the checker has found valid.
func parseNumbers(into any, text string) {
	slice, i := reflect.ValueOf(into), 0
	for number := range strings.FieldsSeq(text) {
		element := slice.Index(i)
		i++
		if element.CanInt() {
			n, _ := strconv.ParseInt(number, 10, 64)
			element.SetInt(n)
		} else if x, _ := strconv.ParseFloat(number, element.Type().Bits()); x != 0 { // the constant -0.0 has no sign
			element.SetFloat(x)
		}
	}
}
