package console

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/walkbook/walkbook/kernel"
)

// A REPL reads cells line by line and runs each as soon as it is whole.
type REPL struct {
	kernel   *kernel.Kernel
	keyboard *keyboard
	editor   *editor // nil unless the input and output are a terminal
	printer  *Printer
	count    int
}

// NewREPL returns a prompt on the given streams. On a terminal it keeps its history in historyFile.
func NewREPL(k *kernel.Kernel, stdin io.Reader, stdout, stderr io.Writer, historyFile string) *REPL {
	r := &REPL{kernel: k, keyboard: newKeyboard(stdin), printer: NewPrinter(stdout, stderr)}
	if in, out := asTerminal(stdin), asTerminal(stdout); in != nil && out != nil {
		r.editor = newEditor(in, out, r.keyboard, loadHistory(historyFile), k.Complete)
		r.printer.stdout = r.editor
		if r.printer.terminal != nil {
			r.printer.stderr = r.editor
		}
	}
	return r
}

// ErrCellFailed is the result of piped input in which some cell failed. Its report has been printed.
var ErrCellFailed = errors.New("a cell failed")

// Run prompts until the input ends, or until a cell calls os.Exit, whose *kernel.Error it returns.
func (r *REPL) Run(ctx context.Context) error {
	if r.editor != nil {
		r.say("stdout", "Walkbook. Tab completes, ?name explains, Ctrl-C interrupts and Ctrl-D leaves.")
	}
	var outcome error
	for {
		code, err := r.readCell(ctx)
		if errors.Is(err, io.EOF) {
			return outcome
		} else if err != nil {
			return err
		}
		if name, ok := strings.CutPrefix(code, "?"); ok {
			r.explain(strings.TrimSpace(name))
			continue
		}
		err = r.execute(ctx, code)
		if failure, ok := errors.AsType[*kernel.Error](err); ok && failure.Kind == kernel.Exit {
			return err
		}
		if err != nil {
			if r.say("stderr", err.Error()); r.editor == nil {
				outcome = ErrCellFailed
			}
		}
	}
}

// readCell returns lines up to the end of a whole cell, or of a paste.
func (r *REPL) readCell(ctx context.Context) (string, error) {
	var code string
	for {
		var line string
		var pasted bool
		var err error
		if r.editor != nil {
			line, pasted, err = r.editor.readLine(code)
		} else {
			line, err = r.keyboard.readLine(ctx)
		}
		switch {
		case errors.Is(err, errCancelled):
			code = ""
			continue
		case errors.Is(err, io.EOF) && code != "":
			return code, nil // to have its fault reported
		case err != nil:
			return "", err
		case code == "" && strings.TrimSpace(line) == "":
			continue
		case code == "" && line[0] == '?':
			return line, nil
		}
		code += line + "\n"
		if status, _ := r.kernel.IsComplete(code); status != kernel.Incomplete && !pasted {
			return code, nil
		}
	}
}

func (r *REPL) execute(ctx context.Context, code string) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt)
	defer stop()
	// After one Ctrl-C, a second ends the process: the cell may be inside a call that cannot stop.
	context.AfterFunc(ctx, stop)
	input := func(prompt string, _ bool) (string, error) {
		r.printer.Output(kernel.Stream{Name: "stderr", Text: prompt})
		return r.keyboard.readLine(ctx)
	}
	r.count++
	result, err := r.kernel.Execute(ctx, code,
		kernel.Named(fmt.Sprintf("In[%d]", r.count)), kernel.OnOutput(r.printer.Output), kernel.OnInput(input))
	err = errors.Join(err, r.printer.End(result))
	if r.editor != nil {
		r.printer.mu.Lock()
		defer r.printer.mu.Unlock()
		r.printer.endLine()
	}
	return err
}

// explain prints a name's signature and doc comment, or with no name, the variables.
func (r *REPL) explain(name string) {
	if name == "" {
		for _, v := range r.kernel.Variables() {
			r.say("stdout", fmt.Sprintf("%s %s = %s", v.Name, v.Type, v.Preview))
		}
	} else if info, ok := r.kernel.Inspect(name, len(name)); ok {
		r.say("stdout", info.Signature+"\n\n"+info.Doc)
	} else {
		r.say("stderr", name+" is not defined")
	}
}

func (r *REPL) say(stream, text string) {
	r.printer.Output(kernel.Stream{Name: stream, Text: strings.TrimRight(text, "\n") + "\n"})
}
