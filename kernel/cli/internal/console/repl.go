package console

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
	"strings"
	"sync"

	"github.com/walkbook/walkbook/kernel"
)

// A REPL reads cells and runs each as soon as it is whole.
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
		r.editor = &editor{in: in, out: out, keyboard: r.keyboard, history: loadHistory(historyFile), kernel: k}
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
		r.say("stdout", "Walkbook. Type help for the keys, ?name to explain a name, and exit to leave.")
	}
	var outcome error
	for {
		code, err := r.readCell(ctx)
		if errors.Is(err, io.EOF) {
			return outcome
		} else if err != nil {
			return err
		}
		switch word, name := r.command(code); {
		case strings.TrimSpace(code) == "":
			continue
		case word == "exit" || word == "quit":
			return outcome
		case name != "":
			code = "?" + name
		case word == "help":
			r.say("stdout", help)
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

// readCell returns an entry of the editor's, or else lines up to the end of a whole cell.
func (r *REPL) readCell(ctx context.Context) (string, error) {
	if r.editor != nil {
		return r.editor.readCell()
	}
	var code string
	for {
		line, err := r.keyboard.readLine(ctx)
		if errors.Is(err, io.EOF) && code != "" {
			return code, nil // to have its fault reported
		} else if err != nil {
			return "", err
		}
		code += line + "\n"
		if status, _ := r.kernel.IsComplete(code); status != kernel.Incomplete {
			return code, nil
		}
	}
}

// commandPattern matches the ways in which other prompts are asked for help, or to end.
var commandPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(exit|quit|help)(?:\(\))?$|^(help)[ (]\s*([\pL_][\pL\d_.]*)\)?$`)
})

// command returns the word of the prompt's own that an entry is, if any, and the name that follows help.
// A name that the user has declared is no command.
func (r *REPL) command(code string) (word, name string) {
	match := commandPattern().FindStringSubmatch(strings.TrimSpace(code))
	if match == nil {
		return "", ""
	}
	word = match[1] + match[2]
	if _, declared := r.kernel.Inspect(word, len(word)); declared {
		return "", ""
	}
	return word, match[3]
}

const help = `Each entry is a cell of Go, and its last value is shown. For example:

  g := btdw.London()
  g.Walks(0.5).Katz(ctx, 0.2)

?name, help name  Explain a name, such as btdw.Load. ? alone lists the variables.
Tab               Complete a name, or list the choices.
Enter             Run the entry, or go on to a new line while a bracket is open.
Alt-Enter         Go on to a new line.
Up, Down          Recall whole entries. After any other key, move among their lines.
Ctrl-R            Search earlier entries. Enter runs the match, and Esc edits it.
Ctrl-C            Stop the running cell, or drop what you have typed.
exit, Ctrl-D      Leave.`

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

func (r *REPL) say(stream, text string) {
	r.printer.Output(kernel.Stream{Name: stream, Text: strings.TrimRight(text, "\n") + "\n"})
}
