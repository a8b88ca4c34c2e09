// Package phrase words the counts and quotations in messages.
package phrase

import (
	"fmt"
	"strings"
)

// Counted returns "1 node" or "2 nodes".
func Counted(n int, noun string) string {
	switch {
	case n == 1:
		return "1 " + noun
	case strings.HasSuffix(noun, "entry"):
		noun = strings.TrimSuffix(noun, "y") + "ie"
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Quote returns s in quotes, shortened to suit a message.
func Quote[T string | []byte](s T) string {
	const most = 60
	if runes := []rune(string(s[:min(len(s), 4*most+4)])); len(runes) > most {
		return fmt.Sprintf("%q", string(runes[:most])+"…")
	}
	return fmt.Sprintf("%q", string(s))
}

// QuoteAll lists the first few of names.
func QuoteAll(names []string) string {
	const most = 12
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, Quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}
