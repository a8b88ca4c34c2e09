package nbformat

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

type object = map[string]any

// A reader takes known fields out of JSON objects, which leaves the unknown ones behind.
// A missing or null field is a zero value. The first field of the wrong type is kept in err.
type reader struct{ err error }

func (r *reader) fail(key, want string) {
	if r.err == nil {
		r.err = fmt.Errorf("%q must be %s", key, want)
	}
}

func take[T any](r *reader, from object, key, want string) T {
	value, ok := from[key].(T)
	if !ok && from[key] != nil {
		r.fail(key, want)
	}
	delete(from, key)
	return value
}

func (r *reader) object(from object, key string) object {
	if value := take[object](r, from, key, "an object"); value != nil {
		return value
	}
	return object{}
}

func list[T any](r *reader, from object, key, want string) []T {
	var items []T
	for _, item := range take[[]any](r, from, key, want) {
		value, ok := item.(T)
		if !ok {
			r.fail(key, want)
			return nil
		}
		items = append(items, value)
	}
	return items
}

func (r *reader) objects(from object, key string) []object {
	return list[object](r, from, key, "a list of objects")
}

// text takes a string, which may be stored as a list of its lines.
func (r *reader) text(from object, key string) string {
	if text, ok := from[key].(string); ok {
		delete(from, key)
		return text
	}
	return strings.Join(list[string](r, from, key, "text"), "")
}

func (r *reader) count(from object, key string) *int {
	const want = "a whole number"
	number := take[json.Number](r, from, key, want)
	if number == "" {
		return nil
	}
	n, err := strconv.Atoi(string(number))
	if err != nil || n < 0 {
		r.fail(key, want)
	}
	return &n
}

// A layout is a way to store text in JSON.
type layout func(string) any

func wholeText(text string) any { return text }

func splitLines(text string) any { return slices.AppendSeq([]string{}, strings.Lines(text)) }

// merge returns a new object, never nil, with the fields of all the given ones.
func merge(objects ...object) object {
	all := object{}
	for _, o := range objects {
		maps.Copy(all, o)
	}
	return all
}
