package nbformat

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/scanner"
	"go/token"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// This file reads and writes notebooks as Go text, in jupytext's "percent" form:
//
//	// %% [markdown]
//	// # A heading
//
//	// %% tags=["parameters"]
//	alpha := 0.26

var (
	percentMark = regexp.MustCompile(`^//[ \t]*%%+(\s.*)?$`)
	lightMark   = regexp.MustCompile(`^// (?:\+(\s.*)?|-)\s*$`)
	packageLine = regexp.MustCompile(`(?m)^package \w+`)

	// jupytext hides a line that looks like a mark, or like a magic such as "!ls", behind these.
	likeMark, hiddenMark   = regexp.MustCompile(`(?m)^((?://[ \t]*)+)(%%)`), regexp.MustCompile(`(?m)^((?://[ \t]*)+)//[ \t]*gonb:%%`)
	likeMagic, hiddenMagic = regexp.MustCompile(`(?m)^((?:// ?)*(?:!\*?|%{1,3})[a-zA-Z])`), regexp.MustCompile(`(?m)^// ?((?:// ?)*(?:!\*?|%{1,3})[a-zA-Z])`)
)

// ParseText reads Go text that is divided into cells by "// %%" lines, or that jupytext wrote in its
// "light" form. It returns nil for any other text, and for a whole program.
func ParseText(text string) *Notebook {
	lines := strings.Split(strings.ReplaceAll(text, "\r\n", "\n"), "\n")
	header, start := textHeader(lines)
	isLight := strings.Contains(header, "format_name: light")
	mark := percentMark
	if isLight {
		mark = lightMark
	}
	quoted := scanLines(lines).quoted
	var marks []int
	for i := start; i < len(lines); i++ {
		// Under a header, look-alikes are hidden, and one cell's open quote must not swallow the cells below.
		if (header != "" || !quoted[i]) && mark.MatchString(lines[i]) {
			marks = append(marks, i)
		}
	}
	marks = append(marks, len(lines))
	preamble := lines[start:marks[0]]
	if header == "" && (len(marks) == 1 || packageLine.MatchString(strings.Join(preamble, "\n"))) {
		return nil
	}

	nb := New()
	unmarked := func(lines []string, first int) {
		if isLight {
			nb.Cells = append(nb.Cells, lightCells(lines, first)...)
		} else if cell := textCell("", lines, first); cell.Source != "" {
			nb.Cells = append(nb.Cells, cell)
		}
	}
	unmarked(preamble, start)
	for i, at := range marks[:len(marks)-1] {
		body := lines[at+1 : marks[i+1]]
		if strings.HasPrefix(lines[at], "// -") {
			unmarked(body, at+1)
		} else {
			nb.Cells = append(nb.Cells, textCell(mark.FindStringSubmatch(lines[at])[1], body, at+1))
		}
	}
	for _, cell := range nb.Cells {
		if cell.Type == Code && header != "" {
			cell.Source = hiddenMagic.ReplaceAllString(cell.Source, "$1")
		}
	}
	return nb
}

// textHeader returns jupytext's header, if there is one, and the index of the first line after it and after any "#!" line.
func textHeader(lines []string) (header string, next int) {
	if strings.HasPrefix(lines[0], "#!") {
		next = 1
	}
	if next == len(lines) || lines[next] != "// ---" {
		return "", next
	}
	end := next + 1 + slices.Index(lines[next+1:], "// ---")
	header = strings.Join(lines[next:end], "\n")
	if !strings.Contains(header, "\n// jupyter:") {
		return "", next
	}
	return header, end + 1
}

// lightCells returns the cells of text between marks in the light form: each paragraph is one, and a comment is prose.
func lightCells(lines []string, first int) (cells []*Cell) {
	for _, p := range Paragraphs(strings.Join(lines, "\n")) {
		options := ""
		if p.IsComment && !strings.HasPrefix(p.Text, "//walkbook:") && !hiddenMagic.MatchString(p.Text) {
			options = "[markdown]"
		}
		cells = append(cells, textCell(options, strings.Split(p.Text, "\n"), first+p.Line-1))
	}
	return cells
}

// textCell makes a cell of what follows its mark on that line, and of the lines below, which start at an index in the file.
func textCell(options string, lines []string, first int) *Cell {
	cell := &Cell{Type: Code, Metadata: object{}, Line: first + 1}
	cell.takeOptions(options)
	for len(lines) > 0 && strings.TrimSpace(lines[0]) == "" {
		lines = lines[1:]
		cell.Line++
	}
	cell.Source = hiddenMark.ReplaceAllString(strings.TrimRight(strings.Join(lines, "\n"), "\n"), "$1%%")
	if cell.Type != Code {
		cell.Source = commentStart.ReplaceAllString(cell.Source, "")
	}
	return cell
}

var (
	commentStart = regexp.MustCompile(`(?m)^// ?`)
	optionKey    = regexp.MustCompile(`(?:^|\s)([\w.-]+)=`)
	cellTypes    = map[string]string{"[markdown]": Markdown, "[md]": Markdown, "[raw]": Raw}
)

// takeOptions reads what follows a mark, as in `A title [markdown] tags=["a"]`.
func (c *Cell) takeOptions(options string) {
	title := options
	if at := optionKey.FindStringIndex(options); at != nil {
		if fields, ok := parseFields(options[at[0]:]); ok {
			title, c.Metadata = options[:at[0]], fields
		}
	}
	for word, kind := range cellTypes {
		if strings.Contains(title, word) {
			c.Type, title = kind, strings.Replace(title, word, "", 1)
		}
	}
	if c.Metadata["active"] == "" { // how the light form marks a raw cell
		c.Type = Raw
		delete(c.Metadata, "active")
	}
	if title = strings.TrimSpace(title); title != "" {
		c.Metadata["title"] = title
	}
}

// parseFields reads a series of key=JSON.
func parseFields(text string) (fields object, ok bool) {
	fields = object{}
	for strings.TrimSpace(text) != "" {
		key, rest, _ := strings.Cut(text, "=")
		dec := json.NewDecoder(strings.NewReader(rest))
		dec.UseNumber()
		var value any
		if dec.Decode(&value) != nil {
			return nil, false
		}
		fields[strings.TrimSpace(key)], text = value, rest[dec.InputOffset():]
	}
	return fields, true
}

// ofARun lists the keys of a cell's metadata that tell of a run or of a page, and would be noise in a diff.
var ofARun = []string{"walkbook", "execution", "ExecuteTime", "papermill", "collapsed", "scrolled", "autoscroll"}

// Text returns the notebook's cells, without outputs, as Go text that ParseText and jupytext read.
func (nb *Notebook) Text() ([]byte, error) {
	var text bytes.Buffer
	fmt.Fprintf(&text, "// ---\n// jupyter:\n//   kernelspec:\n//     display_name: %s\n//     language: go\n//     name: %s\n// ---\n", KernelDisplayName, KernelName)
	for _, c := range nb.Cells {
		text.WriteString("\n// %%")
		source := c.Source
		if strings.HasPrefix(source, "#!") { // allowed only on a file's first line
			_, source, _ = strings.Cut(source, "\n")
		}
		source = likeMagic.ReplaceAllString(strings.Trim(source, "\n"), "// $1")
		if c.Type != Code {
			fmt.Fprintf(&text, " [%s]", c.Type)
			source = commented(strings.Trim(c.Source, "\n"))
		}
		for _, key := range slices.Sorted(maps.Keys(c.Metadata)) {
			value, err := json.Marshal(c.Metadata[key])
			if err != nil {
				return nil, err
			}
			if !slices.Contains(ofARun, key) && optionKey.FindString(key+"=") == key+"=" {
				fmt.Fprintf(&text, " %s=%s", key, value)
			}
		}
		fmt.Fprintf(&text, "\n%s\n", likeMark.ReplaceAllString(source, "$1//gonb:%%"))
	}
	return text.Bytes(), nil
}

func commented(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		if lines[i] = "// " + line; line == "" {
			lines[i] = "//"
		}
	}
	return strings.Join(lines, "\n")
}

// A Paragraph is whole statements or comments, between blank lines.
type Paragraph struct {
	Text      string
	Line      int  // of its start, from 1
	IsComment bool // it has no code
}

// Paragraphs divides Go text at the blank lines that lie inside no statement.
func Paragraphs(text string) (paragraphs []Paragraph) {
	lines := strings.Split(text, "\n")
	scanned := scanLines(lines)
	start := 0
	for i := range len(lines) + 1 {
		if i < len(lines) && (strings.TrimSpace(lines[i]) != "" || scanned.quoted[i] || scanned.continued[i]) {
			continue
		}
		if i > start {
			paragraphs = append(paragraphs, Paragraph{strings.Join(lines[start:i], "\n"), start + 1, !slices.Contains(scanned.code[start:i], true)})
		}
		start = i + 1
	}
	return paragraphs
}

// scannedLines tells, for each line, whether it starts inside a raw string or a comment,
// whether it starts inside a statement, and whether it has code.
type scannedLines struct{ quoted, continued, code []bool }

func scanLines(lines []string) scannedLines {
	n := len(lines)
	result := scannedLines{make([]bool, n), make([]bool, n), make([]bool, n)}
	source := []byte(strings.Join(lines, "\n"))
	file := token.NewFileSet().AddFile("", -1, len(source))
	var s scanner.Scanner
	s.Init(file, source, nil, scanner.ScanComments)
	depth, open, reached := 0, false, 0
	for {
		pos, tok, text := s.Scan()
		if tok == token.EOF {
			return result
		}
		line := file.PositionFor(pos, false).Line - 1
		for ; reached < line; reached++ {
			result.continued[reached+1] = open || depth > 0
		}
		switch tok {
		case token.LPAREN, token.LBRACK, token.LBRACE:
			depth++
		case token.RPAREN, token.RBRACK, token.RBRACE:
			depth = max(depth-1, 0)
		case token.STRING, token.COMMENT:
			for i := range strings.Count(text, "\n") {
				result.quoted[line+1+i] = true
			}
		}
		if tok != token.COMMENT {
			open, result.code[line] = tok != token.SEMICOLON && tok != token.ILLEGAL, true
		}
	}
}
