package host

import (
	"errors"
	"flag"
	"io"
	"log"
	"os"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// This file gives each kernel its own standard streams, arguments, flags and exit.

// ownsProcess is set in a process that exists to run one kernel for a notebook.
var ownsProcess atomic.Bool

// OwnProcess says that the next kernel has the process to itself, and that nobody reads the process's
// own standard output. What added packages print or log then goes to that kernel's cells.
func OwnProcess() { ownsProcess.Store(true) }

// takeProcessStreams leaves os.Stderr alone, since that is where the process says why it is dying.
func (h *Host) takeProcessStreams() {
	// Built-in packages print only through the host, and every print is slower once there is a pipe.
	if ownsProcess.Swap(false) && slices.ContainsFunc(h.Packages.Paths(), h.Packages.IsAdded) {
		os.Stdout = *h.stdout.variable()
		log.SetOutput(h.stderr)
	}
}

func (h *Host) exit(code int) { h.Machine.Abort(vm.Exited, code) }

func (h *Host) os() symbols {
	return symbols{
		"Args":             &h.Args,
		"Exit":             h.exit,
		"File.Write":       func(f *os.File, p []byte) (int, error) { return h.direct(f).Write(p) },
		"File.WriteString": func(f *os.File, s string) (int, error) { return io.WriteString(h.direct(f), s) },
		"File.Read": func(f *os.File, p []byte) (int, error) {
			if f != nil && f == h.stdin.own {
				return h.stdin.Read(p)
			}
			return f.Read(p)
		},
	}
}

func (h *Host) flag() symbols {
	newSet := func(name string, onError flag.ErrorHandling) *flag.FlagSet {
		set := flag.NewFlagSet(name, onError)
		set.SetOutput(h.stderr)
		return set
	}
	program := "" // a cell may have emptied os.Args
	if len(h.Args) > 0 {
		program = h.Args[0]
	}
	commandLine := newSet(program, flag.ExitOnError)
	usage := commandLine.Usage
	commandLine.Usage = func() { usage() }
	own := h.methodsOf("flag", func() any { return commandLine })
	own["CommandLine"], own["Usage"], own["NewFlagSet"], own["FlagSet.Parse"] = &commandLine, &usage, newSet, h.parseFlags
	own["Parse"] = func() { _ = h.parseFlags(commandLine, h.Args[1:]) } // as flag.Parse, which exits on an error
	return own
}

func (h *Host) parseFlags(set *flag.FlagSet, args []string) error {
	if set.ErrorHandling() != flag.ExitOnError {
		return set.Parse(args)
	}
	set.Init(set.Name(), flag.ContinueOnError)
	defer set.Init(set.Name(), flag.ExitOnError)
	if err := set.Parse(args); errors.Is(err, flag.ErrHelp) {
		h.exit(0)
	} else if err != nil {
		h.exit(2)
	}
	return nil
}

// btdw gives the readers, which take no context, the running cell's as their first option.
func (h *Host) btdw() symbols {
	own := symbols{}
	for _, name := range []string{"Load", "Read", "LoadTable", "ReadTable"} {
		f := h.Packages.Symbols(ownPath("btdw"))[name]
		own[name] = reflect.MakeFunc(f.Type(), func(args []reflect.Value) []reflect.Value {
			options := slices.Concat([]btdw.Option{btdw.WithContext(h.Context())}, args[1].Interface().([]btdw.Option))
			return f.CallSlice([]reflect.Value{args[0], reflect.ValueOf(options)})
		}).Interface()
	}
	return own
}
