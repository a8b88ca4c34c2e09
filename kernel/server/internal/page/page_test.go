package page

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/notebooks"
)

func scratchRoot(t *testing.T) *os.Root {
	t.Helper()
	root, err := os.OpenRoot(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = root.Close() })
	return root
}

func ask(root *os.Root, method, target, body string) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	New(root).ServeHTTP(w, httptest.NewRequest(method, target, strings.NewReader(body)))
	return w
}

func TestExamplesOverwriteNothing(t *testing.T) {
	root := scratchRoot(t)
	open := func(want string) {
		t.Helper()
		w := ask(root, "POST", "/walkbook/examples", `{"file": "london.ipynb"}`)
		if got := strings.TrimSpace(w.Body.String()); got != `"`+want+`"` {
			t.Fatalf("the copy is %s, want %s", got, want)
		}
	}
	open("london.ipynb")
	mine := []string{"london.ipynb", "london-edges.csv"}
	for i, next := range []string{"london-2.ipynb", "london/london.ipynb"} {
		if err := root.WriteFile(mine[i], []byte("mine"), 0o666); err != nil {
			t.Fatal(err)
		}
		open(next)
	}
	open("london-2/london.ipynb")
	for _, name := range mine {
		kept, _ := root.ReadFile(name)
		copied, _ := root.ReadFile("london/" + name)
		original, _ := notebooks.FS.ReadFile(name)
		if string(kept) != "mine" || string(copied) != string(original) {
			t.Errorf("%s was overwritten, or its copy differs", name)
		}
	}
}

func TestBadRequests(t *testing.T) {
	root := scratchRoot(t)
	if err := root.Mkdir(".git", 0o777); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		route, body string
		status      int
	}{
		{"examples", `{"file": "notebooks.go"}`, 404},
		{"examples", `{"file": "london.ipynb", "dir": ".."}`, 404},
		{"examples", `{"file": "london.ipynb", "dir": ".git"}`, 404},
		{"examples", `{"file": "london.ipynb", "dir": "absent"}`, 404},
		{"render", `[{"type": "text/rtf"}]`, 400},
		{"highlight", `{`, 400},
		{"report", `{"notebook": {}}`, 400},
		{"report", `{"dir": "../x", "notebook": {"nbformat": 4, "cells": []}}`, 404},
	} {
		w := ask(root, "POST", "/walkbook/"+c.route, c.body)
		var reply struct{ Message string }
		if err := json.Unmarshal(w.Body.Bytes(), &reply); err != nil || w.Code != c.status || reply.Message == "" {
			t.Errorf("%s %s: %d %s, want %d and a message", c.route, c.body, w.Code, w.Body, c.status)
		}
	}
}

func TestJupyterAddressesLeadToThePageUnderABaseURL(t *testing.T) {
	root := scratchRoot(t)
	if err := root.Mkdir("sub", 0o777); err != nil {
		t.Fatal(err)
	}
	for from, want := range map[string]string{
		"/tree":                     "",
		"/lab/":                     "",
		"/tree/sub":                 "?dir=sub",
		"/lab/tree/sub/a%20b.ipynb": "?open=sub%2Fa+b.ipynb",
		"/notebooks/%2Felsewhere":   "?open=elsewhere",
	} {
		w := ask(root, "GET", from, "")
		base, _ := url.Parse("http://host/user/me" + from)
		to, err := base.Parse(w.Header().Get("Location"))
		if err != nil || w.Code != http.StatusFound || to.String() != "http://host/user/me/"+want {
			t.Errorf("%s gives %d %v, want %s", from, w.Code, to, want)
		}
	}
}

func TestPicturesAreServedFromTheNotebooksFolder(t *testing.T) {
	w := ask(scratchRoot(t), "POST", "/walkbook/render", `[{"type": "text/markdown", "dir": "a#b/c", "source": "![](../my%20map.png)"}]`)
	if want := `src=\"files/a%23b/my%20map.png\"`; !strings.Contains(w.Body.String(), want) {
		t.Errorf("got %s, want %s", w.Body, want)
	}
}
