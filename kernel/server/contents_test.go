package server_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/walkbook/walkbook/kernel/server"
)

func textFile(text string) object { return object{"type": "file", "format": "text", "content": text} }

func notebookOf(source string) object {
	cell := object{"id": "a", "cell_type": "code", "source": source}
	return object{"type": "notebook", "format": "json", "content": object{"nbformat": 4, "nbformat_minor": 5, "cells": []any{cell}}}
}

// list returns the names in a folder.
func (s *site) list(dir string) string {
	var names []string
	for _, entry := range s.want(200, "GET", "api/contents/"+dir, nil).Object()["content"].([]any) {
		names = append(names, entry.(object)["name"].(string))
	}
	return strings.Join(names, " ")
}

func TestCreateCopyRenameDelete(t *testing.T) {
	s := newSite(t, server.Options{})
	for _, step := range []struct {
		body object
		name string
	}{
		{object{"type": "notebook"}, "Untitled.ipynb"}, {object{"ext": ".ipynb"}, "Untitled1.ipynb"},
		{object{"type": "file", "ext": "go"}, "untitled.go"},
		{object{"type": "directory"}, "Untitled Folder"}, {object{"type": "directory"}, "Untitled Folder 1"},
		{object{"copy_from": "Untitled.ipynb"}, "Untitled-Copy1.ipynb"}, {object{"copy_from": "/Untitled-Copy1.ipynb"}, "Untitled-Copy2.ipynb"},
	} {
		equal(t, "the new name", s.want(201, "POST", "api/contents/", step.body).Object()["path"], any(step.name))
	}
	contains(t, "a new notebook", s.read("Untitled.ipynb"), `"name": "walkbook"`)

	s.want(409, "PATCH", "api/contents/Untitled.ipynb", object{"path": "Untitled1.ipynb"})
	s.want(404, "PATCH", "api/contents/missing", object{"path": "other"})
	s.want(404, "PATCH", "api/contents/untitled.go", object{"path": "missing/a.go"})
	s.want(400, "PATCH", "api/contents/Untitled Folder", object{"path": "Untitled Folder/inside"})
	moved := s.want(200, "PATCH", "api/contents/Untitled.ipynb", object{"path": "Untitled Folder/θ #1?.ipynb"})
	location := moved.Header.Get("Location")[1:]
	equal(t, "the type", s.want(200, "GET", location, nil).Object()["type"], "notebook")

	s.want(400, "DELETE", "api/contents/Untitled Folder", nil)
	s.want(400, "DELETE", "api/contents", nil)
	s.want(201, "POST", location+"/checkpoints", nil)
	s.want(204, "DELETE", location, nil)
	s.want(404, "DELETE", location, nil)
	s.want(204, "DELETE", "api/contents/Untitled Folder", nil)
	equal(t, "the listing", s.list(""), "Untitled Folder 1 Untitled-Copy1.ipynb Untitled-Copy2.ipynb Untitled1.ipynb untitled.go")
}

func TestFormats(t *testing.T) {
	s := newSite(t, server.Options{})
	s.want(201, "PUT", "api/contents/a.bin", object{"type": "file", "format": "base64", "content": "/wA="})
	equal(t, "the bytes", s.read("a.bin"), "\xff\x00")
	equal(t, "the content", s.want(200, "GET", "api/contents/a.bin", nil).Object()["content"], "/wA=")
	s.want(400, "GET", "api/contents/a.bin?format=text", nil)
	s.want(400, "GET", "api/contents/a.bin?type=directory", nil)
	s.want(201, "PUT", "api/contents/a.txt", textFile(""))
	s.want(200, "PUT", "api/contents/a.txt", textFile("θ\r\n"))
	equal(t, "the content", s.want(200, "GET", "api/contents/a.txt", nil).Object()["content"], "θ\r\n")
	equal(t, "no content", s.want(200, "GET", "api/contents/a.txt?content=0", nil).Object()["content"], nil)

	s.write("broken.ipynb", "{\n<<<<<<< HEAD\n")
	contains(t, "the error", s.want(400, "GET", "api/contents/broken.ipynb", nil).Object()["message"], "merge conflict")
	s.want(200, "GET", "api/contents/broken.ipynb?type=file", nil)
}

func TestUploadInChunksAppearsOnlyWhenWhole(t *testing.T) {
	s := newSite(t, server.Options{})
	s.write("big.csv", "old")
	put := func(status, chunk int, text string) {
		s.want(status, "PUT", "api/contents/big.csv", object{"type": "file", "format": "text", "content": text, "chunk": chunk})
	}
	put(400, 2, "no start")
	put(200, 1, "given up")
	put(200, 1, "a")
	put(200, 2, "b")
	equal(t, "the file in mid-upload", s.read("big.csv"), "old")
	put(200, -1, "c")
	equal(t, "the file", s.read("big.csv"), "abc")

	for _, stray := range []int{2, 4, -2} { // repeated, after a gap, and no number of a chunk
		put(200, 1, "d")
		put(200, 2, "e")
		put(400, stray, "f")
		put(400, -1, "g")
	}
	equal(t, "the file after chunks out of turn", s.read("big.csv"), "abc")

	path := filepath.Join(s.dir, "big.csv")
	for mode, status := range map[os.FileMode]int{0o600: 200, 0o444: 403} {
		equal(t, "setting the mode", os.Chmod(path, mode), nil)
		put(200, 1, "h")
		put(status, -1, "i")
		equal(t, "the mode", check(os.Stat(path)).Mode(), mode)
	}
	equal(t, "what is left, with the checkpoints", len(check(os.ReadDir(s.dir))), 2)
}

func TestFilePastTheLimitComesOnlyFromFiles(t *testing.T) {
	s := newSite(t, server.Options{})
	s.write("big.csv", "")
	equal(t, "making a sparse file", os.Truncate(filepath.Join(s.dir, "big.csv"), 128<<20+1), nil)
	contains(t, "the refusal", s.want(413, "GET", "api/contents/big.csv", nil).Object()["message"], "/files/")
	s.want(200, "GET", "api/contents/big.csv?content=0", nil)
	equal(t, "its last bytes", len(s.want(206, "GET", "files/big.csv", nil, "Range", "bytes=-5").Body), 5)
}

func TestBadSaveChangesNothing(t *testing.T) {
	s := newSite(t, server.Options{})
	s.want(201, "PUT", "api/contents/a.ipynb", notebookOf("kept"))
	before := s.read("a.ipynb")
	for _, body := range []any{
		"", "{", "[]", object{"type": "notebook"}, object{"type": "notebook", "content": object{}}, object{"type": "directory"},
		object{"type": "notebook", "content": object{"nbformat": 4, "cells": "x"}}, object{"content": "x"},
		object{"type": "file", "content": "x"}, object{"type": "file", "format": "base64", "content": "!"},
	} {
		s.want(400, "PUT", "api/contents/a.ipynb", body)
	}
	if err := os.Chmod(filepath.Join(s.dir, "a.ipynb"), 0o444); err != nil {
		t.Fatal(err)
	}
	s.want(403, "PUT", "api/contents/a.ipynb", notebookOf("new"))
	equal(t, "the file", s.read("a.ipynb"), before)
	s.want(413, "POST", "api/sessions", strings.Repeat(" ", 1<<20+1))
}

func TestSaveKeepsUnknownFields(t *testing.T) {
	s := newSite(t, server.Options{})
	original := string(check(os.ReadFile("../internal/notebook/nbformat/testdata/unknown.ipynb")))
	s.write("a.ipynb", original)
	var model struct{ Content json.RawMessage }
	if err := json.Unmarshal(s.want(200, "GET", "api/contents/a.ipynb", nil).Body, &model); err != nil {
		t.Fatal(err)
	}
	s.want(201, "PUT", "api/contents/b.ipynb", object{"type": "notebook", "content": model.Content})
	equal(t, "the saved file", s.read("b.ipynb"), original)
}

func TestConditionalSave(t *testing.T) {
	s := newSite(t, server.Options{})
	const url = "api/contents/a.ipynb"
	first := s.want(201, "PUT", url, notebookOf("1"), "If-None-Match", "*").Header.Get("ETag")
	s.want(412, "PUT", url, notebookOf("again"), "If-None-Match", "*")
	equal(t, "the ETag", s.want(200, "GET", url, nil).Header.Get("ETag"), first)

	var saved atomic.Int32
	var tabs sync.WaitGroup
	for i := range 8 {
		tabs.Go(func() {
			if check(s.Do("PUT", url, notebookOf(fmt.Sprint("tab ", i)), "If-Match", first)).Status == 200 {
				saved.Add(1)
			}
		})
	}
	tabs.Wait()
	equal(t, "saves over one version", saved.Load(), 1)

	// An edit from outside counts, though it keeps the size and the time.
	path, second := filepath.Join(s.dir, "a.ipynb"), s.want(200, "GET", url+"?content=0", nil).Header.Get("ETag")
	when := check(os.Stat(path)).ModTime()
	s.write("a.ipynb", strings.Replace(s.read("a.ipynb"), "tab", "vim", 1))
	if err := os.Chtimes(path, when, when); err != nil {
		t.Fatal(err)
	}
	s.want(412, "PUT", url, notebookOf("stale"), "If-Match", second)
	contains(t, "the file", s.read("a.ipynb"), "vim")
	s.want(204, "DELETE", url, nil)
	s.want(412, "PUT", url, notebookOf("stale"), "If-Match", second)
}

func TestCheckpoints(t *testing.T) {
	s := newSite(t, server.Options{})
	s.want(201, "PUT", "api/contents/a.txt", textFile("asked for"))
	equal(t, "checkpoints", string(s.want(200, "GET", "api/contents/a.txt/checkpoints", nil).Body), "[]")
	equal(t, "the ID", s.want(201, "POST", "api/contents/a.txt/checkpoints", nil).Object()["id"], "checkpoint")
	s.want(200, "PUT", "api/contents/a.txt", textFile("autosave 1"))
	s.want(200, "PUT", "api/contents/a.txt", textFile("autosave 2"))
	equal(t, "checkpoints", len(s.want(200, "GET", "api/contents/a.txt/checkpoints", nil).List()), 2)

	s.write("a.txt", "a colleague's")
	s.want(200, "PUT", "api/contents/a.txt", textFile("autosave 3"))
	s.want(200, "PUT", "api/contents/a.txt", textFile("autosave 4"))
	s.want(200, "PATCH", "api/contents/a.txt", object{"path": "b.txt"})
	for id, want := range map[string]string{"overwritten": "a colleague's", "checkpoint": "asked for"} {
		s.want(204, "POST", "api/contents/b.txt/checkpoints/"+id, nil)
		equal(t, "the restored file", s.read("b.txt"), want)
		s.want(204, "DELETE", "api/contents/b.txt/checkpoints/"+id, nil)
		s.want(404, "POST", "api/contents/b.txt/checkpoints/"+id, nil)
	}

	s.write("model/checkpoints/1.txt", "")
	equal(t, "a folder of that name", s.list("model/checkpoints"), "1.txt")
	s.want(200, "GET", "api/contents/model/checkpoints/1.txt", nil)
}

// history returns what each of a notebook's checkpoints holds.
func (s *site) history(name string) (contents []string) {
	for _, checkpoint := range s.want(200, "GET", "api/contents/"+name+"/checkpoints", nil).List() {
		stem := strings.TrimSuffix(name, ".ipynb")
		contents = append(contents, s.read(fmt.Sprintf(".ipynb_checkpoints/%s-%s.ipynb", stem, checkpoint["id"])))
	}
	return contents
}

func TestOverwrittenWorkOutlastsARunOfSaves(t *testing.T) {
	const work = "a long morning's work, which the second client never saw"
	for name, alsoCheckpoint := range map[string]bool{"autosaves": false, "saves by hand": true} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, server.Options{})
			save := func(source string) {
				check(s.Do("PUT", "api/contents/a.ipynb", notebookOf(source)))
				if alsoCheckpoint { // as JupyterLab does
					s.want(201, "POST", "api/contents/a.ipynb/checkpoints", nil)
				}
			}
			save("start")
			save("start\n" + work)
			for i := range 40 {
				save(fmt.Sprint("start\nx := ", i))
			}
			s.want(200, "PATCH", "api/contents/a.ipynb", object{"path": "b.ipynb"})
			history := s.history("b.ipynb")
			if len(history) > 22 {
				t.Errorf("%d versions are kept", len(history))
			}
			contains(t, "the history", strings.Join(history, ""), "x := 38")
			at := slices.IndexFunc(history, func(content string) bool { return strings.Contains(content, work) })
			if at < 0 {
				t.Fatal("the first client's version is in no checkpoint")
			}
			id := s.want(200, "GET", "api/contents/b.ipynb/checkpoints", nil).List()[at]["id"].(string)
			s.want(204, "POST", "api/contents/b.ipynb/checkpoints/"+id, nil)
			contains(t, "the restored notebook", s.read("b.ipynb"), work)
			contains(t, "the history after a restore", strings.Join(s.history("b.ipynb"), ""), "x := 39")
			s.want(204, "DELETE", "api/contents/b.ipynb", nil)
			equal(t, "checkpoints left", len(check(os.ReadDir(filepath.Join(s.dir, ".ipynb_checkpoints")))), 0)
		})
	}
}

func TestNotebookWithNaNOpensAndSaves(t *testing.T) {
	s := newSite(t, server.Options{})
	const notebook = `{"nbformat": 4, "nbformat_minor": 5, "cells": [], "metadata": {"x": [NaN, -Infinity, Infinity, "NaN \" NaN"]}}`
	s.write("a.ipynb", notebook)
	s.want(201, "PUT", "api/contents/b.ipynb", `{"type": "notebook", "content": `+notebook+`}`)
	for _, name := range []string{"a.ipynb", "b.ipynb"} {
		content, _ := s.want(200, "GET", "api/contents/"+name, nil).Object()["content"].(object)
		same(t, "the metadata", content["metadata"], `{"x":[null,null,null,"NaN \" NaN"]}`)
	}
}

func TestSaveThroughALinkKeepsItAndTheMode(t *testing.T) {
	s := newSite(t, server.Options{})
	s.write("data/a.txt", "old")
	target := filepath.Join(s.dir, "data/a.txt")
	if os.Symlink(target, filepath.Join(s.dir, "link.txt")) != nil || os.Chmod(target, 0o600) != nil {
		t.Skip("SKIPPED: this test needs symbolic links")
	}
	s.want(200, "PUT", "api/contents/link.txt", textFile("new"))
	for _, name := range []string{"data/a.txt", "data/.ipynb_checkpoints/a-checkpoint.txt"} {
		equal(t, "the mode of "+name, check(os.Stat(filepath.Join(s.dir, name))).Mode(), 0o600)
	}
	s.want(204, "DELETE", "api/contents/link.txt", nil)
	equal(t, "the link's target", s.read("data/a.txt"), "new")
}
