package child

import (
	"encoding/gob"
	"fmt"
	"os"
	"sync"

	"github.com/walkbook/walkbook/internal/memory"
	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/notebook/jupyter"
	"github.com/walkbook/walkbook/stdlib"
)

// variable marks a process as a kernel. It holds the two pipes, the memory limit and the session.
const variable = "WALKBOOK_CHILD"

func init() {
	setting, isChild := os.LookupEnv(variable)
	if !isChild {
		return
	}
	withPackages(func(packages *stdlib.Catalogue) {
		if err := serve(setting, packages); err != nil {
			fmt.Fprintln(os.Stderr, "fatal error: the kernel cannot start:", err)
			os.Exit(1)
		}
		exitFamily()
	})
}

// serve runs the kernel until it is shut down or the server's end of the pipe closes,
// as it does however the server ends.
func serve(setting string, packages *stdlib.Catalogue) error {
	var in, out uintptr
	var memoryLimit int64
	var session jupyter.Session
	if _, err := fmt.Sscan(setting, &in, &out, &memoryLimit, &session); err != nil {
		return fmt.Errorf("reading %s: %w", variable, err)
	}
	if err := os.Unsetenv(variable); err != nil {
		return err
	}
	decoder, encoder := gob.NewDecoder(adopt(in)), gob.NewEncoder(adopt(out))
	memory.Pace()
	memory.Limit(memoryLimit)
	k, err := kernel.New(kernel.Options{Packages: packages})
	if err != nil {
		return err
	}
	var mu sync.Mutex
	d := jupyter.NewDispatcher(k, session, func(m *jupyter.Message) {
		mu.Lock()
		defer mu.Unlock()
		_ = encoder.Encode(m) // if the server has gone, the reader below finds out
	})
	go func() {
		defer d.Stop()
		for m := new(jupyter.Message); decoder.Decode(m) == nil; m = new(jupyter.Message) {
			d.Handle(m)
		}
	}()
	d.InterruptOnSignal()
	d.Run()
	return nil
}
