// Package lex trims and splits text.
package lex

import (
	"bytes"
	"regexp"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Spaces as a delimiter stands for any run of spaces and tabs.
const Spaces = ' '

func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }

func Trim(b []byte) []byte {
	if n := len(b); n == 0 || b[0] > ' ' && b[0] < utf8.RuneSelf && b[n-1] > ' ' && b[n-1] < utf8.RuneSelf {
		return b
	}
	return bytes.TrimFunc(b, isBlank)
}

func SkipSpaces(b []byte, delimiter byte) []byte {
	for len(b) > 0 && (b[0] == ' ' || b[0] == '\t' && delimiter != '\t') {
		b = b[1:]
	}
	return b
}

func IsASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

func Composed(s string) string {
	if IsASCII(s) {
		return s
	}
	return norm.NFC.String(s)
}

// Words splits a line at spaces and tabs, reusing into.
func Words(into [][]byte, line []byte) [][]byte {
	into = into[:0]
	for line = SkipSpaces(line, Spaces); len(line) > 0; line = SkipSpaces(line, Spaces) {
		end := 0
		for end < len(line) && line[end] != ' ' && line[end] != '\t' {
			end++
		}
		into, line = append(into, line[:end]), line[end:]
	}
	return into
}

// Regexp puts off compiling, so that programs which read no file do not pay for it.
func Regexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
