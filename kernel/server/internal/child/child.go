// Package child runs a kernel in a process of its own, where a crash harms nothing else.
//
// The process is the running program, started again. This package's init function sees that from the
// environment, serves the kernel and exits, so the program's main never runs in a child and any
// program that mounts the server can start kernels. Messages travel as gobs over two pipes of their
// own, which leaves the child's standard output and error free to tell why it died.
package child

import (
	"encoding/gob"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"time"

	"github.com/walkbook/walkbook/kernel/internal/notebook/jupyter"
)

// Options describe a kernel's process.
type Options struct {
	Dir         string
	Env         []string
	MemoryLimit int64 // bytes, or 0
	Log         *slog.Logger
}

// A Process is a running kernel, as its server sees it.
type Process struct {
	Session jupyter.Session

	cmd      *exec.Cmd
	outbox   chan *jupyter.Message
	received *os.File
	decoder  *gob.Decoder
	words    *lastWords
	exited   chan struct{}
}

// Start starts a kernel. It takes messages at once, and announces "starting" when it is ready.
func Start(opts Options) (*Process, error) {
	if _, err := os.Stat(opts.Dir); err != nil { // exec would blame the program
		return nil, fmt.Errorf("its folder %s is gone; shut this kernel down and start another", opts.Dir)
	}
	program, err := executable()
	if err != nil {
		return nil, err
	}
	childIn, sent, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer closeAll(childIn)
	received, childOut, err := os.Pipe()
	if err != nil {
		closeAll(sent)
		return nil, err
	}
	defer closeAll(childOut)

	p := &Process{
		Session: jupyter.NewSession(), cmd: exec.Command(program, "kernel"), words: &lastWords{log: opts.Log},
		outbox: make(chan *jupyter.Message, jupyter.MaxQueue+100), exited: make(chan struct{}),
		received: received, decoder: gob.NewDecoder(received),
	}
	p.cmd.Dir, p.cmd.Stdout, p.cmd.Stderr = opts.Dir, p.words, p.words
	p.cmd.WaitDelay = 200 * time.Millisecond // a program that a cell started may hold the output open
	in, out, err := inherit(p.cmd, childIn, childOut)
	if err == nil {
		setting := fmt.Sprintf("%s=%d %d %d %s", variable, in, out, opts.MemoryLimit, p.Session)
		p.cmd.Env = append(opts.Env[:len(opts.Env):len(opts.Env)], "PWD="+opts.Dir, setting)
		err = p.cmd.Start()
	}
	if err != nil {
		closeAll(sent, received)
		return nil, err
	}
	go p.forward(sent)
	go func() {
		_ = p.cmd.Wait() // Wait reports it, from ProcessState
		killFamily(p.cmd.Process)
		close(p.exited)
	}()
	return p, nil
}

// executable finds the running program, even if an upgrade has since removed its file.
func executable() (string, error) {
	program, err := os.Executable()
	if running, procErr := os.Stat("/proc/self/exe"); procErr == nil {
		if found, err := os.Stat(program); err != nil || !os.SameFile(found, running) {
			return "/proc/self/exe", nil
		}
	}
	return program, err
}

func closeAll(files ...*os.File) {
	for _, f := range files {
		_ = f.Close()
	}
}

func (p *Process) forward(pipe *os.File) {
	defer closeAll(pipe)
	encoder := gob.NewEncoder(pipe)
	for {
		select {
		case m := <-p.outbox:
			if encoder.Encode(m) != nil {
				return
			}
		case <-p.exited:
			return
		}
	}
}

// Send queues a message for the kernel. It never waits.
func (p *Process) Send(m *jupyter.Message) error {
	select {
	case p.outbox <- m:
		return nil
	default:
		return errors.New("the kernel is not reading its messages: restart it")
	}
}

// Receive returns the kernel's next message, or nil when there will be no more.
func (p *Process) Receive() *jupyter.Message {
	m := new(jupyter.Message)
	if p.decoder.Decode(m) != nil {
		return nil
	}
	return m
}

// Kill ends the kernel and the programs that its cells started.
func (p *Process) Kill() {
	select {
	case <-p.exited:
	default:
		killFamily(p.cmd.Process)
	}
}

// Wait waits for the process to end, once Receive has returned nil, and tells why it ended.
func (p *Process) Wait() (cause string) {
	select {
	case <-p.exited:
	case <-time.After(time.Second): // alive, but it has broken its pipe
		p.Kill()
		<-p.exited
	}
	closeAll(p.received)
	return p.words.cause(p.cmd.ProcessState.String())
}
