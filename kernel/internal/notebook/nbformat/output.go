package nbformat

import (
	"encoding/base64"
	"encoding/json"
	"strings"

	"github.com/walkbook/walkbook/stdlib/display"
)

// The types of output.
const (
	Stream        = "stream"
	DisplayData   = "display_data"
	ExecuteResult = "execute_result"
	Error         = "error"
)

// An Output is one output of a code cell. Its Type says which fields count.
type Output struct {
	Type string

	Name, Text string // of a Stream

	Data           Data // of DisplayData or an ExecuteResult
	Metadata       map[string]any
	ExecutionCount *int // of an ExecuteResult

	EName, EValue string // of an Error
	Traceback     []string

	DisplayID string // names a display that a later one may update; it is never saved

	extra object
}

func (r *reader) output(fields object) Output {
	o := Output{Type: r.text(fields, "output_type"), extra: fields}
	delete(fields, "transient") // by its definition, never saved
	switch o.Type {
	case "":
		r.fail("output_type", "a name")
	case Stream:
		o.Name, o.Text = r.text(fields, "name"), r.text(fields, "text")
	case ExecuteResult:
		o.ExecutionCount = r.count(fields, "execution_count")
		fallthrough
	case DisplayData:
		o.Data, o.Metadata = r.data(fields, "data"), r.object(fields, "metadata")
	case Error:
		// Walkbook's first release sent these with some errors, clients saved them, and the schema forbids them.
		delete(fields, "status")
		delete(fields, "execution_count")
		o.EName, o.EValue = r.text(fields, "ename"), r.text(fields, "evalue")
		o.Traceback = list[string](r, fields, "traceback", "a list of lines")
	}
	return o
}

func (o Output) tree(text layout) object {
	tree := merge(o.extra, object{"output_type": o.Type})
	switch o.Type {
	case Stream:
		tree["name"], tree["text"] = o.Name, text(o.Text)
	case ExecuteResult:
		tree["execution_count"] = o.ExecutionCount
		fallthrough
	case DisplayData:
		tree["data"], tree["metadata"] = o.Data.tree(text), merge(o.Metadata)
	case Error:
		tree["ename"], tree["evalue"], tree["traceback"] = o.EName, o.EValue, append([]string{}, o.Traceback...)
	}
	return tree
}

// Data is a MIME bundle as notebooks and messages hold it: a JSON value for the JSON types,
// a string for text, and a string of base64 for the rest.
type Data map[string]any

// Encode converts a bundle to Data. It leaves out a JSON type that does not hold JSON.
func Encode(bundle display.Bundle) Data {
	data := Data{}
	for mime, content := range bundle {
		switch {
		case isJSON(mime):
			if json.Valid(content) {
				data[mime] = json.RawMessage(content)
			}
		case isText(mime):
			data[mime] = string(content)
		default:
			data[mime] = base64.StdEncoding.EncodeToString(content)
		}
	}
	return data
}

// Bundle undoes Encode. It leaves out what should be base64 and is not.
func (d Data) Bundle() display.Bundle {
	bundle := display.Bundle{}
	for mime, value := range d {
		text, _ := value.(string)
		content, err := []byte(text), error(nil)
		if isJSON(mime) {
			content, err = json.Marshal(value)
		} else if !isText(mime) {
			content, err = base64.StdEncoding.DecodeString(text)
		}
		if err == nil {
			bundle[mime] = content
		}
	}
	return bundle
}

// transient reports whether d is a progress bar that matters only while its cell runs, and is never saved.
func (d Data) transient() bool {
	types := display.Bundle{}
	for mime := range d {
		types[mime] = []byte{}
	}
	return types.Transient()
}

func isJSON(mime string) bool { return mime == "application/json" || strings.HasSuffix(mime, "+json") }

func isText(mime string) bool {
	return strings.HasPrefix(mime, "text/") || mime == "image/svg+xml" || mime == "application/javascript"
}

func (r *reader) data(from object, key string) Data {
	data := Data{}
	fields := r.object(from, key)
	for mime, value := range fields {
		if _, lines := value.([]any); lines && !isJSON(mime) {
			value = r.text(fields, mime)
		}
		data[mime] = value
	}
	return data
}

func (d Data) tree(text layout) object {
	tree := merge(d)
	for mime, value := range d {
		if s, ok := value.(string); ok && isText(mime) {
			tree[mime] = text(s)
		}
	}
	return tree
}
