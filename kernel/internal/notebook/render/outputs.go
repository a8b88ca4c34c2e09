package render

import (
	"html"
	"io/fs"
	"net/http"
	"net/url"
	"path"
	"regexp"
	"strings"
	"sync"

	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
	"github.com/walkbook/walkbook/stdlib/display"
)

var imageTypes = []string{"image/svg+xml", "image/png", "image/jpeg", "image/gif", "image/webp"}

// output returns the best form of one output, and its class in the style sheet.
func output(o nbformat.Output, images Images) (class, content string) {
	switch o.Type {
	case nbformat.Stream:
		if o.Name == "stderr" {
			class = "wb-stderr"
		}
		return class, terminal(o.Text)
	case nbformat.Error:
		if len(o.Traceback) == 0 {
			return "wb-error", terminal(o.EName + ": " + o.EValue)
		}
		return "wb-error", terminal(strings.Join(o.Traceback, "\n"))
	}
	bundle := o.Data.Bundle()
	if bundle.Transient() {
		return "", ""
	}
	// Some outputs are only a script, which leaves nothing.
	if safe := HTML(string(bundle["text/html"]), images); strings.TrimSpace(safe) != "" {
		return "wb-prose", safe
	}
	if src := picture(bundle); src != "" {
		return "", `<img class="wb-figure" src="` + src + `" alt="` + html.EscapeString(string(bundle["text/plain"])) + `">`
	}
	if text, ok := bundle["text/markdown"]; ok {
		return "wb-prose", Markdown(string(text), images)
	}
	if text, ok := bundle["text/latex"]; ok {
		return "wb-prose", LaTeX(string(text))
	}
	return "", terminal(string(bundle["text/plain"]))
}

// picture returns the best image in a bundle as a data address, or "".
func picture(bundle display.Bundle) string {
	for _, mime := range imageTypes {
		if content, ok := bundle[mime]; ok {
			return dataURL(mime, content)
		}
	}
	return ""
}

var escapeCodes = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("\x1b\\[[0-9;?]*[A-Za-z]") })

// terminal shows printed text without its colour codes, and without what a carriage return wrote over.
func terminal(text string) string {
	if text == "" {
		return ""
	}
	lines := strings.Split(escapeCodes().ReplaceAllString(text, ""), "\n")
	for i, line := range lines {
		line = strings.TrimRight(line, "\r")
		lines[i] = line[strings.LastIndexByte(line, '\r')+1:]
	}
	return preformatted(strings.Join(lines, "\n"))
}

// Pictures finds a cell's pictures: "attachment:NAME" among its attachments,
// and a relative address through local, which is given the path of the file.
func Pictures(attachments map[string]nbformat.Data, local func(file string) string) Images {
	return func(src string) string {
		if name, ok := strings.CutPrefix(src, "attachment:"); ok {
			if unescaped, err := url.PathUnescape(name); err == nil && attachments[name] == nil {
				name = unescaped
			}
			return picture(attachments[name].Bundle())
		}
		address, err := url.Parse(src)
		if err != nil || address.Scheme != "" || address.Host != "" {
			return src
		}
		return local(address.Path)
	}
}

// embedded turns a cell's pictures into data addresses. It reads no hidden file, and embeds only images.
func embedded(attachments map[string]nbformat.Data, folder fs.FS) Images {
	return Pictures(attachments, func(file string) string {
		file = path.Clean(file)
		if folder == nil || strings.Contains("/"+file, "/.") {
			return ""
		}
		if info, err := fs.Stat(folder, file); err != nil || !info.Mode().IsRegular() || info.Size() > 32<<20 {
			return ""
		}
		content, err := fs.ReadFile(folder, file)
		if err != nil {
			return ""
		}
		mime := http.DetectContentType(content)
		if strings.EqualFold(path.Ext(file), ".svg") && strings.Contains(string(content), "<svg") {
			mime = "image/svg+xml"
		}
		return picture(display.Bundle{mime: content})
	})
}
