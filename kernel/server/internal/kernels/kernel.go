package kernels

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"sync"
	"time"

	"github.com/walkbook/walkbook/kernel/internal/notebook/jupyter"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
	"github.com/walkbook/walkbook/kernel/server/internal/child"
	"github.com/walkbook/walkbook/kernel/server/internal/rest"
)

// A kernel is what a kernel ID names: one child process after another, and the clients that share them.
type kernel struct {
	id      string
	root    *os.Root // the served folder
	onClose func()
	closed  chan struct{} // closed when the kernel is shut down and its process is gone

	mu       sync.Mutex
	opts     child.Options
	folder   *folder
	process  *child.Process // nil if the kernel is dead
	session  jupyter.Session
	state    string
	fate     fate
	settled  chan struct{} // closed when a start ends, well or badly
	failures int           // starts in a row that failed
	cause    string        // of the latest death
	activity time.Time

	requests map[string]*request // those in progress, by route
	routes   int
	prompt   *jupyter.Message // an input_request that awaits its answer
	log      *journal
}

// A fate is what is to happen when the process ends.
type fate int

const (
	revive   fate = iota // nobody asked for it to end
	restart              // start another
	shutDown             // start no other
)

const maxFailedStarts = 3

// launch starts a process. The caller holds k.mu.
func (k *kernel) launch() error {
	if k.settled == nil {
		k.settled = make(chan struct{})
	}
	k.fate, k.activity = revive, time.Now()
	k.opts.Dir = k.folder.locate(k.root)
	k.moveTo(k.opts.Dir)
	process, err := child.Start(k.opts)
	if err != nil {
		k.cause = err.Error()
		k.die()
		return fmt.Errorf("the kernel cannot start: %w", err)
	}
	k.process, k.session, k.state = process, process.Session, "starting"
	go func() {
		for m := process.Receive(); m != nil; m = process.Receive() {
			k.fromProcess(m)
		}
		k.ended(process.Wait())
	}()
	return nil
}

func (k *kernel) settle() {
	if k.settled != nil {
		close(k.settled)
		k.settled = nil
	}
}

func (k *kernel) announce(state, cause string) {
	k.state = state
	var metadata jupyter.Object
	if cause != "" {
		metadata = jupyter.Object{"walkbook": jupyter.Object{"cause": cause}}
	}
	k.log.add(k.session.Status(nil, state, metadata), "")
}

func (k *kernel) die() {
	k.process = nil
	k.announce("dead", k.cause)
	k.settle()
}

// ended answers the requests that a process left behind, and decides what follows it.
func (k *kernel) ended(cause string) {
	k.mu.Lock()
	defer k.mu.Unlock()
	switch k.fate {
	case shutDown:
		k.abandon("KernelShutDown", "the kernel was shut down")
		k.finish()
	case restart:
		// JupyterLab takes "restarting" for a crash, so only the new process's "starting" tells of this.
		k.abandon("KernelRestarted", "the kernel was restarted")
		_ = k.launch() // announced as "dead"
		k.resubmit()
	case revive:
		k.opts.Log.Warn("the kernel died", "cause", cause)
		k.cause = cause
		k.abandon("KernelDied", cause+"\nThe kernel died, and its variables are lost. Run the earlier cells again.")
		if k.failures++; k.failures >= maxFailedStarts {
			k.die()
			return
		}
		k.announce("restarting", cause)
		_ = k.launch()
	}
}

func (k *kernel) finish() {
	k.cause = ""
	k.folder.close()
	k.die()
	go func() {
		k.onClose() // takes the manager's lock, which comes before ours
		close(k.closed)
	}()
}

// restart replaces the process, and waits until the new one is ready.
func (k *kernel) restart(ctx context.Context) error {
	k.mu.Lock()
	if k.fate == shutDown {
		k.mu.Unlock()
		return errNoKernel(k.id)
	}
	if k.settled == nil {
		k.settled = make(chan struct{})
	}
	settled := k.settled
	k.failures = 0
	if k.process == nil {
		_ = k.launch() // reported below
	} else {
		k.fate, k.state = restart, "restarting"
		k.process.Kill()
	}
	k.mu.Unlock()

	select {
	case <-settled:
	case <-ctx.Done():
		return ctx.Err()
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.process == nil {
		return errors.New("the kernel cannot start: " + k.cause)
	}
	return nil
}

// shutdown ends the kernel, and waits until its process is gone.
func (k *kernel) shutdown() {
	k.mu.Lock()
	if k.fate != shutDown {
		if k.fate = shutDown; k.process == nil {
			k.finish()
		}
	}
	if k.process != nil {
		k.process.Kill()
	}
	k.mu.Unlock()
	<-k.closed
}

func (k *kernel) interrupt() error {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.process == nil {
		return nil
	}
	m := k.session.New(nil, jupyter.Control, "interrupt_request", nil, nil)
	m.Route = ownRoute
	return k.process.Send(m)
}

func (k *kernel) model() jupyter.Object {
	k.mu.Lock()
	defer k.mu.Unlock()
	model := jupyter.Object{
		"id": k.id, "name": nbformat.KernelName, "execution_state": k.state,
		"last_activity": jupyter.Timestamp(k.activity), "connections": len(k.log.readers),
	}
	if k.process == nil {
		model["reason"] = k.cause
	}
	return model
}

func errNoKernel(id string) error {
	return rest.Errorf(http.StatusNotFound, "there is no kernel %q", id)
}

// content holds the few fields of a kernel's messages that the server follows.
type content struct {
	State   string `json:"execution_state"`
	Count   int    `json:"execution_count"`
	Status  string `json:"status"`
	Restart bool   `json:"restart"`
}

func peek(m *jupyter.Message) (c content) {
	_ = json.Unmarshal(m.Content, &c) // our own dispatcher wrote it
	return c
}
