// Package jupyterclient drives a Jupyter server over REST and websockets, for tests and benchmarks.
// It shares no code with our server, and works with Jupyter's own too.
package jupyterclient

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os/exec"
	"strings"
)

// An Object is a JSON object.
type Object = map[string]any

// A Server is where a Jupyter server is, and its token.
type Server struct {
	URL   string // ends in "/"
	Token string
}

// Launch starts a "walkbook serve" command, and returns the server whose URL it prints.
func Launch(cmd *exec.Cmd) (Server, error) {
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return Server{}, err
	}
	line, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		return Server{}, fmt.Errorf("the server printed no URL: %w", err)
	}
	address, token, _ := strings.Cut(strings.TrimSpace(line), "?token=")
	token, err = url.QueryUnescape(token)
	return Server{URL: address, Token: token}, err
}

// A Response is a whole answer to a request.
type Response struct {
	Status int
	Header http.Header
	Body   []byte
}

// Object returns the body's JSON object, or nil.
func (r Response) Object() (o Object) {
	_ = json.Unmarshal(r.Body, &o)
	return o
}

// List returns the body's JSON list of objects, or nil.
func (r Response) List() (list []Object) {
	_ = json.Unmarshal(r.Body, &list)
	return list
}

var web = &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

// Do makes a request, and follows no redirect. The body is a string to send as it is,
// or a value to send as JSON, or nil. The headers are names and values in turn.
func (s Server) Do(method, path string, body any, headers ...string) (Response, error) {
	text, isText := body.(string)
	data := []byte(text)
	if !isText && body != nil {
		var err error
		if data, err = json.Marshal(body); err != nil {
			return Response{}, err
		}
	}
	request, err := http.NewRequest(method, s.URL+path, bytes.NewReader(data))
	if err != nil {
		return Response{}, err
	}
	request.Header = s.header(headers)
	request.Host = request.Header.Get("Host")
	response, err := web.Do(request)
	if err != nil {
		return Response{}, err
	}
	defer func() { _ = response.Body.Close() }()
	data, err = io.ReadAll(response.Body)
	return Response{response.StatusCode, response.Header, data}, err
}

func (s Server) header(pairs []string) http.Header {
	header := http.Header{}
	if s.Token != "" {
		header.Set("Authorization", "token "+s.Token)
	}
	for i := 0; i < len(pairs); i += 2 {
		header.Set(pairs[i], pairs[i+1])
	}
	return header
}

// StartKernel starts the default kernel, and returns its ID.
func (s Server) StartKernel() (string, error) {
	r, err := s.Do(http.MethodPost, "api/kernels", Object{})
	if err == nil && r.Status != http.StatusCreated {
		err = fmt.Errorf("starting a kernel: %d %s", r.Status, r.Body)
	}
	id, _ := r.Object()["id"].(string)
	return id, err
}
