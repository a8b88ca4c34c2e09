// Package rest holds what the handlers of Jupyter's REST API share: JSON bodies and errors.
package rest

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"

	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

// An Error is a refusal with an HTTP status.
type Error struct {
	Status  int
	Message string
}

func (e *Error) Error() string { return e.Message }

// Errorf returns an *Error.
func Errorf(status int, format string, args ...any) error {
	return &Error{status, fmt.Sprintf(format, args...)}
}

// A Handler is an http.Handler whose error becomes the response.
type Handler func(http.ResponseWriter, *http.Request) error

func (h Handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := h(w, r); err != nil {
		Fail(w, err)
	}
}

// Fail answers with an error, in Jupyter's form. Any but an *Error is a 500.
func Fail(w http.ResponseWriter, err error) {
	status := http.StatusInternalServerError
	if refusal, ok := errors.AsType[*Error](err); ok {
		status = refusal.Status
	}
	_ = Write(w, status, map[string]any{"message": err.Error(), "reason": nil})
}

// Write answers with JSON.
func Write(w http.ResponseWriter, status int, value any) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_, _ = w.Write(body) // if the client has left, there is nobody to tell
	return nil
}

// Created answers 201, with the path of the new thing below the base URL.
func Created(w http.ResponseWriter, base, path string, value any) error {
	Locate(w, base, path)
	return Write(w, http.StatusCreated, value)
}

// Locate sets the Location header to a path below the base URL.
func Locate(w http.ResponseWriter, base, path string) {
	w.Header().Set("Location", (&url.URL{Path: base + path}).EscapedPath())
}

// Done answers 204 unless there is an error.
func Done(w http.ResponseWriter, err error) error {
	if err == nil {
		w.WriteHeader(http.StatusNoContent)
	}
	return err
}

// SmallBody is the limit in bytes on a request that carries no file.
const SmallBody = 1 << 20

// Read decodes a JSON body of at most limit bytes. An empty body leaves value as it is.
func Read(r *http.Request, limit int64, value any) error {
	tooLarge := Errorf(http.StatusRequestEntityTooLarge, "the request is over the limit of %d MiB", limit>>20)
	if r.ContentLength > limit {
		return tooLarge
	}
	body, err := io.ReadAll(io.LimitReader(r.Body, limit+1))
	if int64(len(body)) > limit {
		return tooLarge
	}
	if err == nil && len(body) > 0 {
		err = json.Unmarshal(nbformat.StrictJSON(body), value) // a Python client may send NaN
	}
	if err != nil {
		return Errorf(http.StatusBadRequest, "the request's body is not the JSON expected: %v", err)
	}
	return nil
}
