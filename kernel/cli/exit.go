package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/walkbook/walkbook/kernel"
)

// The exit codes. The last three are those that timeout(1) and the shells use.
const (
	exitFailure     = 1
	exitUsage       = 2
	exitCompile     = 3
	exitTimeout     = 124
	exitInterrupted = 130
	exitTerminated  = 143
)

// An exitError ends the process with a code. If err is nil, all has been said already.
type exitError struct {
	code int
	err  error
}

func (e *exitError) Error() string {
	if e.err == nil {
		return ""
	}
	return e.err.Error()
}

func usageError(err error) error { return &exitError{exitUsage, err} }

// report prints a command's error, and returns its exit code.
func report(stderr io.Writer, err error) int {
	if err == nil {
		return 0
	}
	if message := strings.TrimSpace(err.Error()); message != "" {
		_, _ = fmt.Fprintln(stderr, "walkbook:", message)
	}
	if exit, ok := errors.AsType[*exitError](err); ok {
		return exit.code
	}
	return exitFailure
}

// cellExit prints the report of a cell that failed under ctx, and returns the error that sets the exit code.
func cellExit(ctx context.Context, stderr io.Writer, err error) error {
	failure, ok := errors.AsType[*kernel.Error](err)
	if ok && failure.Kind == kernel.Exit {
		if failure.Code == 0 {
			return nil
		}
		return &exitError{code: failure.Code}
	}
	if ok {
		_, _ = fmt.Fprintln(stderr, strings.TrimRight(err.Error(), "\n"))
	}
	switch {
	case err != nil && ctx.Err() != nil:
		return context.Cause(ctx)
	case !ok:
		return err
	case failure.Kind == kernel.CompileError:
		return &exitError{code: exitCompile}
	}
	return &exitError{code: exitFailure}
}

// untilSignal returns a context that Ctrl-C or SIGTERM cancels, with an *exitError as the cause.
// A second signal ends the process at once.
func untilSignal(parent context.Context) (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(parent)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		defer signal.Stop(signals)
		select {
		case s := <-signals:
			if s == os.Interrupt {
				cancel(&exitError{code: exitInterrupted})
			} else {
				cancel(&exitError{exitTerminated, errors.New("terminated")})
			}
		case <-ctx.Done():
		}
	}()
	return ctx, func() { cancel(nil) }
}
