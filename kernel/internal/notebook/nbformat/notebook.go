// Package nbformat reads and writes Jupyter notebooks. It reads any version 4 and writes 4.5 or later,
// laid out as Jupyter lays them out. Fields that it does not know pass through unchanged.
package nbformat

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"unicode/utf8"
)

// The types of cell.
const (
	Code     = "code"
	Markdown = "markdown"
	Raw      = "raw"
)

// A Notebook is the content of an .ipynb file.
type Notebook struct {
	Cells    []*Cell
	Metadata map[string]any // numbers are json.Number

	minor int
	extra object
}

// A Cell is one cell of a notebook.
type Cell struct {
	ID       string // Marshal replaces one that is missing, malformed or repeated
	Type     string
	Source   string
	Metadata map[string]any

	// Attachments holds the files that a Markdown cell names as "attachment:NAME".
	Attachments map[string]Data

	ExecutionCount *int // nil if the cell has not run
	Outputs        []Output

	Line int // where its source starts in a text, from 1; 0 if it is not from one

	extra object
}

// New returns a notebook of the given cells for the Walkbook kernel.
func New(cells ...*Cell) *Notebook {
	return &Notebook{Cells: cells, Metadata: object{
		"kernelspec":    object{"name": KernelName, "display_name": KernelDisplayName, "language": "go"},
		"language_info": LanguageInfo(),
	}}
}

// The names of the Walkbook kernel.
const (
	KernelName        = "walkbook"
	KernelDisplayName = "Go (Walkbook)"
)

// LanguageInfo returns the language_info of a Walkbook notebook's metadata.
func LanguageInfo() map[string]any {
	return object{
		"name": "go", "mimetype": "text/x-go", "file_extension": ".go",
		"codemirror_mode": "go", "pygments_lexer": "go",
	}
}

// HasTag reports whether the cell's metadata lists a tag, such as "parameters".
func (c *Cell) HasTag(tag string) bool {
	switch tags := c.Metadata["tags"].(type) {
	case []any:
		return slices.Contains(tags, any(tag))
	case []string:
		return slices.Contains(tags, tag)
	}
	return false
}

// Parse reads a notebook from its JSON.
func Parse(data []byte) (*Notebook, error) {
	top, err := decode(data)
	if err != nil {
		return nil, fmt.Errorf("not a notebook: %w", err)
	}
	var r reader
	switch major := r.count(top, "nbformat"); {
	case major == nil:
		return nil, errors.New(`not a notebook: it has no "nbformat" version number`)
	case *major != 4:
		return nil, fmt.Errorf(`the notebook has format %d, not 4: convert it with "jupyter nbconvert --to notebook"`, *major)
	}
	if top["cells"] == nil {
		return nil, errors.New(`not a notebook: it has no "cells"`)
	}
	nb := &Notebook{Metadata: r.object(top, "metadata"), extra: top}
	if minor := r.count(top, "nbformat_minor"); minor != nil {
		nb.minor = *minor
	}
	for i, fields := range r.objects(top, "cells") {
		nb.Cells = append(nb.Cells, r.cell(fields))
		if r.err != nil {
			return nil, fmt.Errorf("cell %d of the notebook: %w", i+1, r.err)
		}
	}
	if r.err != nil {
		return nil, fmt.Errorf("not a notebook: %w", r.err)
	}
	nb.assignIDs()
	return nb, nil
}

func decode(data []byte) (object, error) {
	data = StrictJSON(bytes.TrimPrefix(data, []byte("\ufeff")))
	if !utf8.Valid(data) { // the decoder would replace the bad bytes, and a save would make that final
		return nil, errors.New("the file is not UTF-8 text: save it in that encoding")
	}
	dec := json.NewDecoder(bytes.NewReader(data))
	dec.UseNumber()
	var value any
	var syntax *json.SyntaxError
	switch err := dec.Decode(&value); {
	case errors.Is(err, io.EOF):
		return nil, errors.New("the file is empty")
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("the JSON is cut short")
	case errors.As(err, &syntax):
		line := 1 + bytes.Count(data[:syntax.Offset], []byte("\n"))
		if bytes.Contains(data, []byte("\n<<<<<<< ")) {
			return nil, fmt.Errorf("line %d: the file holds an unresolved merge conflict", line)
		}
		return nil, fmt.Errorf("line %d: %w", line, err)
	case err != nil:
		return nil, err
	}
	if _, err := dec.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.New("there is text after the end of the JSON")
	}
	top, ok := value.(object)
	if !ok {
		return nil, errors.New("the JSON is not an object")
	}
	return top, nil
}

func (r *reader) cell(fields object) *Cell {
	c := &Cell{Type: r.text(fields, "cell_type"), Metadata: r.object(fields, "metadata"), extra: fields}
	c.ID, _ = fields["id"].(string)
	c.Source = r.text(fields, "source")
	delete(fields, "id")
	delete(c.Metadata, "trusted") // a file cannot vouch for itself: Jupyter drops this too
	switch c.Type {
	case "":
		r.fail("cell_type", "a name")
	case Code:
		c.ExecutionCount = r.count(fields, "execution_count")
		for _, output := range r.objects(fields, "outputs") {
			c.Outputs = append(c.Outputs, r.output(output))
		}
	case Markdown, Raw:
		// A cell that was code may come with these left over, and the schema forbids them.
		if outputs, _ := fields["outputs"].([]any); len(outputs) == 0 {
			delete(fields, "outputs")
			delete(fields, "execution_count")
		}
		if fields["attachments"] != nil {
			c.Attachments = map[string]Data{}
		}
		files := r.object(fields, "attachments")
		for name := range files {
			c.Attachments[name] = r.data(files, name)
		}
	}
	return c
}

var validID = regexp.MustCompile(`^[a-zA-Z0-9_-]+$`)

const longestID = 64

// assignIDs gives every cell an ID of its own. New ones depend only on the notebook,
// so that reading one file twice gives the same result.
func (nb *Notebook) assignIDs() {
	owner := map[string]*Cell{}
	for _, c := range nb.Cells {
		if validID.MatchString(c.ID) && len(c.ID) <= longestID && owner[c.ID] == nil {
			owner[c.ID] = c
		}
	}
	for i, c := range nb.Cells {
		for try := 0; owner[c.ID] != c; try++ {
			sum := sha256.Sum256(fmt.Appendf(nil, "%d %d %s", i, try, c.Source))
			if c.ID = fmt.Sprintf("%x", sum[:4]); owner[c.ID] == nil {
				owner[c.ID] = c
			}
		}
	}
}

// Marshal returns the notebook as Jupyter saves it: keys sorted, an indent of one, and text as lists of lines.
func (nb *Notebook) Marshal() ([]byte, error) {
	var buf bytes.Buffer
	enc := json.NewEncoder(&buf)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", " ")
	err := enc.Encode(nb.tree(splitLines))
	return buf.Bytes(), err
}

// MarshalJSON returns the notebook as the contents API sends it, with each text as one string.
func (nb *Notebook) MarshalJSON() ([]byte, error) {
	return json.Marshal(nb.tree(wholeText))
}

func (nb *Notebook) tree(text layout) object {
	nb.assignIDs()
	cells := make([]any, len(nb.Cells))
	for i, c := range nb.Cells {
		cells[i] = c.tree(text)
	}
	return merge(nb.extra, object{
		"nbformat": 4, "nbformat_minor": max(nb.minor, 5), "metadata": merge(nb.Metadata), "cells": cells,
	})
}

func (c *Cell) tree(text layout) object {
	tree := merge(c.extra, object{"id": c.ID, "cell_type": c.Type, "metadata": merge(c.Metadata), "source": text(c.Source)})
	if c.Type == Code {
		outputs := []any{}
		for _, o := range c.Outputs {
			if !o.Data.transient() {
				outputs = append(outputs, o.tree(text))
			}
		}
		tree["outputs"], tree["execution_count"] = outputs, c.ExecutionCount
	} else if c.Attachments != nil {
		files := object{}
		for name, data := range c.Attachments {
			files[name] = data.tree(text)
		}
		tree["attachments"] = files
	}
	return tree
}
