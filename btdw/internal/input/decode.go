package input

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/walkbook/walkbook/internal/advice"
)

// marks lists the byte-order marks, each before any that is a prefix of it.
var marks = []struct {
	bom, name string
	encoding  encoding.Encoding
}{
	{"\xef\xbb\xbf", "UTF-8", nil},
	{"\xff\xfe\x00\x00", "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", "UTF-32", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", "UTF-16", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

var xmlDeclaration = regexp.MustCompile(`^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)`)

// Text returns the content as text. Its encoding is the one that a byte-order mark shows, else the
// one named, else the one that XML declares, else UTF-8 with Windows-1252 for the bytes that are not.
func (s *Source) Text(named string) (*Text, error) {
	head, err := s.content.Peek(512)
	if err != nil && err != io.EOF {
		return nil, err
	}
	t := &Text{in: s.content, encoding: "UTF-8", chunk: 1 << 12}
	enc, err := t.choose(head, named)
	if err != nil {
		return nil, err
	}
	if enc != nil {
		t.in, t.transcoded = enc.NewDecoder().Reader(t.in), true
	}
	return t, nil
}

// choose returns the encoding of a file that starts with head; nil stands for UTF-8.
func (t *Text) choose(head []byte, named string) (encoding.Encoding, error) {
	for _, m := range marks {
		if bytes.HasPrefix(head, []byte(m.bom)) {
			t.encoding = m.name
			return m.encoding, nil
		}
	}
	if named != "" {
		enc := lookup(named)
		if enc == nil {
			return nil, advice.Errorf(`%v is not known; try "utf-8", "utf-16le", "windows-1251", "shift_jis" or "gbk"`, advice.Use("Encoding", named))
		}
		t.encoding, t.named = named, true
		if enc == unicode.UTF8 {
			return nil, nil
		}
		return enc, nil
	}
	// Without a mark, UTF-16 shows in the zero byte of each digit, separator and line end.
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	for side, order := range []unicode.Endianness{unicode.BigEndian, unicode.LittleEndian} {
		if zeros[side] > max(1, len(head)/8, 8*zeros[1-side]) {
			t.encoding = "UTF-16"
			return unicode.UTF16(order, unicode.IgnoreBOM), nil
		}
	}
	// A declaration of UTF-16 that can be read as ASCII is wrong, and so is one that an editor
	// left behind when it saved the file as UTF-8.
	if m := xmlDeclaration.FindSubmatch(head); m != nil && !bytes.HasPrefix(bytes.ToLower(m[1]), []byte("utf")) {
		if enc := lookup(string(m[1])); enc != nil && enc != charmap.Windows1252 {
			t.encoding = string(m[1])
			return enc, nil
		}
	}
	return nil, nil
}

func lookup(name string) encoding.Encoding {
	name = strings.ToLower(name)
	aliases := map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "latin-1": "latin1", "mac-roman": "macintosh"}
	if alias, ok := aliases[name]; ok {
		name = alias
	}
	if enc, err := htmlindex.Get(name); err == nil {
		return enc
	}
	enc, _ := ianaindex.IANA.Encoding(name) // nil if unknown
	return enc
}

// Encoding names the encoding of what has been read, and says whether that is a guess.
func (t *Text) Encoding() (name string, guessed bool) {
	switch {
	case t.repaired && t.multibyte:
		return "UTF-8 mixed with Windows-1252", true
	case t.repaired:
		return "Windows-1252", true
	}
	return t.encoding, false
}

// Garbled returns an error if some of the text was read as Windows-1252 and is plainly in another script.
// The caller decides whether that text matters.
func (t *Text) Garbled() error {
	if t.foreign == 0 {
		return nil
	}
	return Errorf(t.foreign, `the text is neither UTF-8 nor Western (Windows-1252); save it as UTF-8, or name its encoding, as in %v, "gbk" or "shift_jis"`,
		advice.Use("Encoding", "windows-1251"))
}

// clean makes a chunk of whole characters into UTF-8 with "\n" for every line end.
// It follows the unread text before. On an error it returns the chunk up to the fault.
func (t *Text) clean(before, chunk []byte) ([]byte, error) {
	chunk = t.unifyLineEnds(chunk)
	if i := bytes.IndexByte(chunk, 0); i >= 0 {
		return chunk[:i], errors.New("there is a zero byte here, so the file is damaged or is not text; export it again as CSV")
	}
	if t.transcoded {
		if i := bytes.IndexRune(chunk, utf8.RuneError); i >= 0 {
			return chunk[:i], advice.Errorf("the text here is cut off or is not %s; name its encoding with %v", t.encoding, advice.Use("Encoding"))
		}
		return chunk, nil
	}
	if !utf8.Valid(chunk) {
		return t.repair(before, chunk)
	}
	return chunk, nil
}

func (t *Text) unifyLineEnds(chunk []byte) []byte {
	if len(chunk) == 0 {
		return chunk
	}
	afterReturn := t.afterReturn
	t.afterReturn = chunk[len(chunk)-1] == '\r'
	if !afterReturn && bytes.IndexByte(chunk, '\r') < 0 {
		return chunk
	}
	n := 0
	for _, c := range chunk {
		if c == '\r' {
			chunk[n] = '\n'
			n++
		} else if c != '\n' || !afterReturn {
			chunk[n] = c
			n++
		}
		afterReturn = c == '\r'
	}
	return chunk[:n]
}

// repair reads each byte that is not UTF-8 as Windows-1252. Western text has its accents one or
// two at a time, so a long run of high bytes with several such faults means another script.
func (t *Text) repair(before, chunk []byte) ([]byte, error) {
	out := make([]byte, 0, len(chunk)+len(chunk)/8)
	run, faults, last := 0, 0, byte(0)
	for len(chunk) > 0 {
		r, size := utf8.DecodeRune(chunk)
		if r != utf8.RuneError || chunk[0] != last { // a rule of dashes, or padding, is no word
			run += size
		}
		last = chunk[0]
		switch {
		case r < utf8.RuneSelf:
			run, faults = 0, 0
		case size > 1:
			t.multibyte = true
		case t.named:
			return out, advice.Errorf("the byte 0x%02X is not UTF-8; name the file's real encoding with %v", chunk[0], advice.Use("Encoding"))
		default:
			t.repaired = true
			faults++
			r = charmap.Windows1252.DecodeByte(chunk[0])
			if r == utf8.RuneError {
				r = rune(chunk[0]) // unassigned bytes stay distinct
			}
		}
		if run > 3 && faults > 1 && t.foreign == 0 {
			t.foreign = t.LineNumber() + bytes.Count(before, []byte{'\n'}) + bytes.Count(out, []byte{'\n'})
		}
		out, chunk = utf8.AppendRune(out, r), chunk[size:]
	}
	return out, nil
}

// wholeCharacters returns the length of b without a last character that may be incomplete.
func wholeCharacters(b []byte) int {
	for i := len(b) - 1; i >= max(0, len(b)-utf8.UTFMax); i-- {
		if utf8.RuneStart(b[i]) {
			if !utf8.FullRune(b[i:]) {
				return i
			}
			break
		}
	}
	return len(b)
}
