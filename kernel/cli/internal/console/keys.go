package console

import (
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// A key is one press or one paste. It has a name, such as "up", "ctrl-r" or "alt-b", or else is text.
type key struct{ name, text string }

// escapeWait tells the Escape key from the start of another key's sequence, whose bytes come together.
const escapeWait = 60 * time.Millisecond

// sequences names what terminals send after ESC [ or ESC O.
var sequences = map[string]string{
	"A": "up", "B": "down", "C": "right", "D": "left",
	"H": "home", "1~": "home", "7~": "home", "F": "end", "4~": "end", "8~": "end", "3~": "delete",
	"1;5C": "alt-f", "1;3C": "alt-f", "1;5D": "alt-b", "1;3D": "alt-b",
}

var controls = map[byte]string{'\t': "tab", '\r': "enter", '\n': "enter", '\b': "backspace", 0x7f: "backspace"}

const escape = 0x1b

// readKey takes no more than one key's bytes, and so leaves to a cell whatever is typed after its entry.
// A sequence that it does not know is the zero key.
func (k *keyboard) readKey() (key, error) {
	b, ok := <-k.bytes
	if !ok {
		return key{}, k.err
	}
	if b != escape {
		return k.keyFrom(b), nil
	}
	b, ok = k.soon()
	switch {
	case !ok || b == escape:
		return key{name: "escape"}, nil
	case b == '[' || b == 'O':
		return k.readSequence(), nil
	}
	with := k.keyFrom(b)
	return key{name: "alt-" + with.name + with.text}, nil
}

// soon returns the next byte if it follows at once.
func (k *keyboard) soon() (b byte, ok bool) {
	if len(k.bytes) > 0 {
		return <-k.bytes, true
	}
	select {
	case b, ok = <-k.bytes:
	case <-time.After(escapeWait):
	}
	return b, ok
}

// keyFrom returns the control key or the character that starts with a byte.
func (k *keyboard) keyFrom(first byte) key {
	if name, ok := controls[first]; ok {
		return key{name: name}
	}
	if first < ' ' {
		return key{name: "ctrl-" + string(rune(first|0x60))}
	}
	character := []byte{first}
	for !utf8.FullRune(character) {
		b, ok := <-k.bytes
		if !ok {
			break
		}
		character = append(character, b)
	}
	return key{text: printable(string(character))}
}

func (k *keyboard) readSequence() key {
	var sequence []byte
	for b := range k.bytes {
		sequence = append(sequence, b)
		if b < '0' || b > '?' { // all but the last are digits and punctuation
			break
		}
	}
	if string(sequence) == "200~" {
		return key{text: k.readPaste()}
	}
	return key{name: sequences[string(sequence)]}
}

func (k *keyboard) readPaste() string {
	const end = "\x1b[201~"
	var pasted strings.Builder
	for b := range k.bytes {
		pasted.WriteByte(b)
		if strings.HasSuffix(pasted.String(), end) {
			break
		}
	}
	return printable(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimSuffix(pasted.String(), end)))
}

// printable drops the control characters that would steer a terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, text)
}
