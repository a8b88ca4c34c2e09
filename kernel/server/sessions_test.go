package server_test

import (
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/gorilla/websocket"

	"github.com/walkbook/walkbook/kernel/server"
)

func TestKernelsAPI(t *testing.T) {
	s := newSite(t, server.Options{MaxKernels: 2})
	specs := s.want(200, "GET", "api/kernelspecs", nil).Object()
	spec := specs["kernelspecs"].(object)[specs["default"].(string)].(object)
	s.want(200, "GET", spec["resources"].(object)["logo-svg"].(string)[1:], nil)
	s.want(404, "POST", "api/kernels", object{"name": "python3"})
	s.want(400, "POST", "api/kernels", "{")
	equal(t, "no kernels", string(s.want(200, "GET", "api/kernels", nil).Body), "[]")

	model := s.want(201, "POST", "api/kernels", object{"name": "walkbook", "path": nil}).Object()
	id := check(uuid.Parse(model["id"].(string))).String()
	check(time.Parse("2006-01-02T15:04:05.000000Z", model["last_activity"].(string)))
	c := s.open(id, "tab", "")
	c.prints(`fmt.Println(1)`)
	model = s.want(200, "GET", "api/kernels/"+id, nil).Object()
	equal(t, "the state", fmt.Sprint(model["execution_state"], " ", model["connections"]), "idle 1")
	s.want(204, "POST", "api/kernels/"+id+"/interrupt", nil)
	equal(t, "a cell after an idle interrupt", c.prints(`fmt.Println(2)`), "2")

	s.want(201, "POST", "api/kernels", nil)
	contains(t, "the refusal", s.want(429, "POST", "api/kernels", nil).Object()["message"], "--max-kernels")
	s.want(204, "DELETE", "api/kernels/"+id, nil)
	c.until("dead")
	if _, err := c.Next(); !websocket.IsCloseError(err, websocket.CloseNormalClosure) {
		t.Errorf("the websocket ended with %v, want code 1000", err)
	}
	s.want(404, "GET", "api/kernels/"+id, nil)
	s.want(201, "POST", "api/kernels", nil)
	equal(t, "kernels", s.want(200, "GET", "api/status", nil).Object()["kernels"], 2.0)
}

func TestSessionsAPI(t *testing.T) {
	s := newSite(t, server.Options{})
	kernelOf := func(session object) string { return session["kernel"].(object)["id"].(string) }
	request := object{"path": "a.ipynb", "name": "a", "type": "notebook", "kernel": object{"name": "walkbook"}}
	first := s.want(201, "POST", "api/sessions", request).Object()
	url := "api/sessions/" + first["id"].(string)
	equal(t, "the same path's session", s.want(201, "POST", "api/sessions", request).Object()["id"], first["id"])
	s.want(400, "POST", "api/sessions", object{})
	equal(t, "the new path", s.want(200, "PATCH", url, object{"path": "b.ipynb"}).Object()["path"], "b.ipynb")

	changed := s.want(200, "PATCH", url, object{"kernel": object{"name": "walkbook"}}).Object()
	s.want(404, "GET", "api/kernels/"+kernelOf(first), nil)
	console := s.want(201, "POST", "api/sessions", object{"path": "console", "kernel": object{"id": kernelOf(changed)}}).Object()
	s.want(204, "DELETE", "api/sessions/"+console["id"].(string), nil)
	s.want(200, "GET", "api/kernels/"+kernelOf(changed), nil)
	s.want(204, "DELETE", url, nil)
	s.want(404, "GET", url, nil)
	equal(t, "kernels", string(s.want(200, "GET", "api/kernels", nil).Body), "[]")

	again := s.want(201, "POST", "api/sessions", request).Object()
	s.want(204, "DELETE", "api/kernels/"+kernelOf(again), nil)
	equal(t, "sessions", string(s.want(200, "GET", "api/sessions", nil).Body), "[]")
}

func TestKernelRunsInItsNotebooksFolder(t *testing.T) {
	s := newSite(t, server.Options{})
	s.write("study/data.csv", "")
	study := filepath.Join(s.dir, "study")
	for _, test := range []struct {
		route string
		body  object
		want  string
	}{
		{"api/sessions", object{"path": "study/a.ipynb"}, study},
		{"api/sessions", object{"path": "study/not/there/a-jvsc-1.ipynb"}, study},
		{"api/sessions", object{"path": "../../a.ipynb"}, s.dir},
		{"api/kernels", object{"path": "study"}, study},
		{"api/kernels", object{"env": object{"KERNEL_WORKING_DIR": study}}, study},
		{"api/kernels", object{"env": object{"KERNEL_WORKING_DIR": "/only/on/the/client"}}, s.dir},
	} {
		model := s.want(201, "POST", test.route, test.body).Object()
		if kernel, ok := model["kernel"].(object); ok {
			model = kernel
		}
		got := s.open(model["id"].(string), "tab", "").prints(`fmt.Println(must(os.Getwd()))`)
		equal(t, fmt.Sprint("the folder for ", test.body), got, test.want)
	}
}
