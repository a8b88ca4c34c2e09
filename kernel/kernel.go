package kernel

import (
	"context"
	"errors"
	"io"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/walkbook/walkbook/kernel/internal/interp/cell"
	"github.com/walkbook/walkbook/kernel/internal/interp/check"
	"github.com/walkbook/walkbook/kernel/internal/interp/host"
	"github.com/walkbook/walkbook/kernel/internal/interp/lower"
	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
	"github.com/walkbook/walkbook/stdlib/display"
)

// ErrClosed is the error of a kernel that has been closed.
var ErrClosed = errors.New("the kernel is closed")

// A Kernel holds the state of one notebook. Its methods may be called from any goroutine;
// cells run one at a time.
type Kernel struct {
	machine *vm.Machine
	host    *host.Host
	display *display.Display
	output  *output
	cells   *cell.Set

	turn    chan struct{} // held by the running cell
	count   int           // of cells that were given no name
	context atomic.Pointer[context.Context]
	closed  atomic.Bool

	mu       sync.Mutex     // guards the rest; not held while a cell runs
	session  *check.Session // nil once the kernel is closed, as are the next two
	compiler *lower.Compiler
	adopter  *check.Adopter
	ctx      *vm.Binding
}

// New returns a kernel with nothing defined.
func New(opts Options) (*Kernel, error) {
	if err := rtype.Verify(); err != nil {
		return nil, err
	}
	if opts.Allow == nil {
		opts.Allow = func(string) bool { return true }
	}
	if len(opts.Args) == 0 {
		opts.Args = []string{"walkbook"}
	}
	k := &Kernel{output: &output{stdout: opts.Stdout, stderr: opts.Stderr, latest: &execution{}}, turn: make(chan struct{}, 1)}
	k.context.Store(new(context.Background()))
	k.machine = vm.New(func(f *vm.Fault) { k.warn(k.faultError(context.Background(), f).Error()) })
	k.display = display.New(func(e display.Event) {
		k.host.Flush()
		k.send(outputOf(e))
	})
	packages := catalogueOf(opts.Packages)
	k.host = host.New(host.Config{
		Packages: packages, Machine: k.machine, Display: k.display, Stdin: opts.Stdin, Args: slices.Clone(opts.Args),
		Write:   func(name, text string) { k.send(Stream{name, text}) },
		Context: func() context.Context { return *k.context.Load() },
	})
	k.session = check.New(k.machine, packages, opts.Allow)
	k.cells = k.session.Cells
	k.compiler = lower.New(k.machine, k.host)
	k.adopter = k.session.NewAdopter(k.compiler.Adopt)
	k.ctx = k.predeclare("ctx", reflect.ValueOf(k.context.Load()).Elem())
	k.predeclare("input", reflect.ValueOf(k.host.Input))
	return k, nil
}

func (k *Kernel) predeclare(name string, v reflect.Value) *vm.Binding {
	b := k.session.Predeclare(name, k.adopter.Type(v.Type()))
	k.store(b, v)
	return b
}

// variable returns the storage of a binding whose real type is t.
func variable(b *vm.Binding, t reflect.Type) reflect.Value {
	return reflect.NewAt(t, b.Storage(t)).Elem()
}

func (k *Kernel) warn(text string) { _, _ = io.WriteString(k.host.Stderr(), text+"\n") }

// Close stops the running cell and every goroutine that cells started, and releases the kernel's
// variables and files.
func (k *Kernel) Close() error {
	if k.closed.Swap(true) {
		return nil
	}
	k.machine.Close()
	k.mu.Lock()
	defer k.mu.Unlock()
	k.compiler.Close()
	k.session, k.compiler, k.adopter = nil, nil, nil
	k.host.Close()
	return nil
}
