package nbformat

import "bytes"

// StrictJSON returns data with null for each NaN, Infinity and -Infinity. Python writes those into
// notebooks and reads them back, but they are no JSON, and a browser refuses them.
func StrictJSON(data []byte) []byte {
	if !bytes.Contains(data, []byte("NaN")) && !bytes.Contains(data, []byte("Infinity")) {
		return data
	}
	strict := make([]byte, 0, len(data))
	for rest := data; len(rest) > 0; {
		n := max(stringLength(rest), 1)
		token := rest[:n]
		for _, word := range []string{"NaN", "Infinity", "-Infinity"} {
			if bytes.HasPrefix(rest, []byte(word)) {
				n, token = len(word), []byte("null")
			}
		}
		strict, rest = append(strict, token...), rest[n:]
	}
	return strict
}

// stringLength returns the length of the JSON string that data starts with, or 0 if it starts with none.
func stringLength(data []byte) int {
	if data[0] != '"' {
		return 0
	}
	for i := 1; i < len(data); i++ {
		switch data[i] {
		case '\\':
			i++
		case '"':
			return i + 1
		}
	}
	return len(data)
}
