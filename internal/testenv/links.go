package testenv

import (
	"io/fs"
	"path"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/text"
)

// FollowLinks fails for each link of the README and the manual in tree that leads to no file, or to no heading.
func FollowLinks(t testing.TB, tree fs.FS) {
	t.Helper()
	pages, _ := fs.Glob(tree, "docs/*.md") // fails only on a bad pattern
	for _, page := range append(pages, "README.md") {
		links, _ := outline(t, tree, page)
		for _, link := range links {
			file, anchor, _ := strings.Cut(link, "#")
			target := page
			if strings.Contains(file, ":") {
				continue
			} else if file != "" {
				target = path.Join(path.Dir(page), file)
			}
			if _, err := fs.Stat(tree, target); err != nil {
				t.Errorf("%s links to %s, which does not exist", page, link)
			} else if _, anchors := outline(t, tree, target); anchor != "" && !slices.Contains(anchors, anchor) {
				t.Errorf("%s links to %s, which has no such heading", page, link)
			}
		}
	}
}

// outline returns the targets of a page's links and the anchors of its headings. Other files have none.
func outline(t testing.TB, tree fs.FS, page string) (links, anchors []string) {
	if path.Ext(page) != ".md" {
		return nil, nil
	}
	source, err := fs.ReadFile(tree, page)
	if err != nil {
		t.Fatal(err)
	}
	// The walk fails only if its function does.
	_ = ast.Walk(goldmark.DefaultParser().Parse(text.NewReader(source)), func(node ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			return ast.WalkContinue, nil
		}
		switch node := node.(type) {
		case *ast.Link:
			links = append(links, string(node.Destination))
		case *ast.Image:
			links = append(links, string(node.Destination))
		case *ast.Heading:
			anchors = append(anchors, strings.Map(inAnchor, string(node.Lines().Value(source))))
		}
		return ast.WalkContinue, nil
	})
	return links, anchors
}

// inAnchor spells a heading's character as GitHub does in its anchor.
func inAnchor(r rune) rune {
	switch {
	case r == ' ' || r == '-':
		return '-'
	case r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r):
		return unicode.ToLower(r)
	}
	return -1
}
