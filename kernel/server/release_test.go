package server_test

import (
	"os"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/kernel/server"
)

// The first release wrote these files, with "walkbook run" and through its server. Never write them again.
func TestNotebookAndCheckpointsOfTheFirstReleaseOpenWhole(t *testing.T) {
	s := newSite(t, server.Options{})
	stored := func(name string) string { return string(check(os.ReadFile("testdata/first-release/" + name))) }
	s.write("stars.ipynb", stored("stars.ipynb"))
	ids := []string{"overwritten", "checkpoint"}
	for _, id := range ids {
		s.write(".ipynb_checkpoints/stars-"+id+".ipynb", stored("stars-"+id+".ipynb"))
	}
	// What is opened and saved under another name must have lost nothing.
	opensAs := func(name string) {
		content := s.want(200, "GET", "api/contents/stars.ipynb", nil).Object()["content"]
		s.want(201, "PUT", "api/contents/copy-of-"+name, object{"type": "notebook", "content": content})
		equal(t, "the copy of "+name, s.read("copy-of-"+name), stored(name))
	}
	opensAs("stars.ipynb")

	var listed []string
	for _, checkpoint := range s.want(200, "GET", "api/contents/stars.ipynb/checkpoints", nil).List() {
		listed = append(listed, checkpoint["id"].(string))
	}
	equal(t, "the checkpoints", strings.Join(listed, " "), strings.Join(ids, " "))
	for _, id := range ids {
		s.want(204, "POST", "api/contents/stars.ipynb/checkpoints/"+id, nil)
		opensAs("stars-" + id + ".ipynb")
	}
}
