// Package advice lets a message name an option in its reader's own terms: as the call
// btdw.Header(true) in Go, and as the flag --header on a command line.
package advice

import (
	"context"
	"errors"
	"fmt"
	"strings"
)

// An Option is a function of package btdw that a message advises.
type Option struct {
	Name string
	Args []any // each a bool, an int, a rune or a string; nil if the value is the reader's to choose
}

// Use returns the option with those arguments.
func Use(name string, args ...any) Option { return Option{name, args} }

// Call returns an option that takes no arguments.
func Call(name string) Option { return Option{name, []any{}} }

// String spells the option in Go, as in btdw.Columns("2", "3").
func (o Option) String() string {
	if o.Args == nil {
		return "btdw." + o.Name
	}
	args := make([]string, len(o.Args))
	for i, arg := range o.Args {
		switch arg.(type) {
		case string, rune:
			args[i] = fmt.Sprintf("%q", arg)
		default:
			args[i] = fmt.Sprint(arg)
		}
	}
	return "btdw." + o.Name + "(" + strings.Join(args, ", ") + ")"
}

// A Spelling writes an option as its reader would type it.
type Spelling func(Option) string

type spellingKey struct{}

// WithSpelling returns a context under which the notes of a read spell options with s. Errors are spelled by s.Text.
func WithSpelling(ctx context.Context, s Spelling) context.Context {
	return context.WithValue(ctx, spellingKey{}, s)
}

// SpellingOf returns the context's spelling, which is Go's unless WithSpelling set another.
func SpellingOf(ctx context.Context) Spelling {
	if s, ok := ctx.Value(spellingKey{}).(Spelling); ok {
		return s
	}
	return Option.String
}

// A message is an error that keeps its parts, so that the options among them can be spelled later.
type message struct {
	error
	format string
	args   []any
}

func (m *message) Unwrap() error { return errors.Unwrap(m.error) }

// Errorf is fmt.Errorf for a message with Options, or other such errors, among its arguments.
func Errorf(format string, args ...any) error {
	return &message{fmt.Errorf(format, args...), format, args}
}

// Sprintf is fmt.Sprintf, with the options spelled by s.
func (s Spelling) Sprintf(format string, args ...any) string {
	spelled := make([]any, len(args))
	for i, arg := range args {
		switch arg := arg.(type) {
		case Option:
			spelled[i] = s(arg)
		case error:
			spelled[i] = s.Text(arg)
		default:
			spelled[i] = arg
		}
	}
	return fmt.Sprintf(strings.ReplaceAll(format, "%w", "%v"), spelled...)
}

// Text returns the text of err, with the options that it or its causes advise spelled by s.
func (s Spelling) Text(err error) string {
	if m, ok := err.(*message); ok {
		return s.Sprintf(m.format, m.args...)
	}
	// Other errors put their own words, such as a file's name, before those of their cause.
	if cause := errors.Unwrap(err); cause != nil {
		if own, ok := strings.CutSuffix(err.Error(), cause.Error()); ok {
			return own + s.Text(cause)
		}
	}
	return err.Error()
}
