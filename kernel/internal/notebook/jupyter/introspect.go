package jupyter

import (
	"runtime"
	"strings"
	"unicode/utf8"

	"github.com/walkbook/walkbook/internal/version"
	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

func (d *Dispatcher) kernelInfo(*request) (Object, error) {
	language := nbformat.LanguageInfo()
	language["version"] = strings.TrimPrefix(runtime.Version(), "go")
	return Object{
		"status": "ok", "protocol_version": protocolVersion,
		"implementation": nbformat.KernelName, "implementation_version": version.String(),
		"language_info": language, "debugger": false,
		"banner":     "Walkbook: Go cells, with btdw, chart and display ready to use",
		"help_links": []Object{{"text": "Go", "url": "https://go.dev/doc/"}},
	}, nil
}

// A codeAndCursor is a place in a cell. The protocol counts code points, and the kernel bytes.
type codeAndCursor struct {
	Code   string `json:"code"`
	Cursor *int   `json:"cursor_pos"`
}

func (in codeAndCursor) offset() int {
	if in.Cursor != nil {
		points := 0
		for offset := range in.Code {
			if points++; points > *in.Cursor {
				return offset
			}
		}
	}
	return len(in.Code)
}

func (d *Dispatcher) complete(_ *request, in codeAndCursor) Object {
	found := d.engine.Complete(in.Code, in.offset())
	start, end := utf8.RuneCountInString(in.Code[:found.Start]), utf8.RuneCountInString(in.Code[:found.End])
	matches, details := []string{}, []Object{}
	for _, m := range found.Matches {
		matches = append(matches, m.Text)
		details = append(details, Object{"start": start, "end": end, "text": m.Text, "type": m.Kind, "signature": m.Signature})
	}
	return Object{
		"status": "ok", "matches": matches, "cursor_start": start, "cursor_end": end,
		"metadata": Object{"_jupyter_types_experimental": details},
	}
}

func (d *Dispatcher) inspect(_ *request, in codeAndCursor) Object {
	info, found := d.engine.Inspect(in.Code, in.offset())
	data := Object{}
	if found {
		data["text/plain"] = strings.TrimSpace(info.Signature + "\n\n" + info.Doc)
	}
	return Object{"status": "ok", "found": found, "data": data, "metadata": Object{}}
}

func (d *Dispatcher) isComplete(_ *request, in codeAndCursor) Object {
	status, indent := d.engine.IsComplete(in.Code)
	if status == kernel.Incomplete {
		return Object{"status": status, "indent": indent}
	}
	return Object{"status": status}
}

func (d *Dispatcher) variables(*request) (Object, error) {
	variables := []Object{}
	for _, v := range d.engine.Variables() {
		variables = append(variables, Object{"name": v.Name, "type": v.Type, "preview": v.Preview})
	}
	return Object{"status": "ok", "variables": variables}, nil
}
