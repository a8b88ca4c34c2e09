package console

import (
	"context"
	"errors"
	"io"
	"strings"
)

// A keyboard shares standard input between the prompt and cells. An interrupted cell can stop waiting
// for it, and so does not swallow the next thing typed.
type keyboard struct {
	bytes chan byte
	err   error // set before bytes is closed
}

func newKeyboard(in io.Reader) *keyboard {
	k := &keyboard{bytes: make(chan byte, 4096)}
	go func() {
		defer close(k.bytes)
		buf := make([]byte, 4096)
		for {
			n, err := in.Read(buf)
			for _, b := range buf[:n] {
				k.bytes <- b
			}
			if errors.Is(err, io.EOF) && asTerminal(in) != nil && n == 0 && len(k.bytes) == 0 {
				k.bytes <- ctrlD // ends a cell's input, but not the terminal's
			} else if err != nil {
				k.err = err
				return
			}
		}
	}()
	return k
}

const ctrlD = 4

// readLine returns the next line without its ending.
func (k *keyboard) readLine(ctx context.Context) (string, error) {
	var line []byte
	for {
		select {
		case <-ctx.Done():
			return "", ctx.Err()
		case b, ok := <-k.bytes:
			switch {
			case !ok && line == nil:
				return "", k.err
			case b == ctrlD && line == nil:
				return "", io.EOF
			case !ok || b == '\n':
				return strings.TrimSuffix(string(line), "\r"), nil
			}
			line = append(line, b)
		}
	}
}
