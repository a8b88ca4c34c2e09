package jupyter

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/google/uuid"

	"github.com/walkbook/walkbook/stdlib/display"
)

// askTarget names the comm over which a page asks for more of what an output shows, such as a table's other rows.
const askTarget = "walkbook.ask"

// mostSources bounds how many shown values are kept alive for such questions.
const mostSources = 500

// sources holds the values behind outputs, oldest first.
type sources struct {
	mu   sync.Mutex
	list []*source
}

type source struct {
	id     string
	place  place
	answer func(context.Context, []byte) ([]byte, error)
	turn   chan struct{} // held while it answers
}

// A place is where an output stands.
type place struct {
	cell string
	slot string // names an output that may be replaced, or is empty
}

// offer returns the metadata for an output that shows value. It names the value's source, if it has more to give.
func (s *sources) offer(at place, value any) Object {
	answer := display.Answerer(value)
	if answer == nil {
		return Object{}
	}
	// The ID is random, since a saved notebook brings back those of an earlier kernel.
	added := &source{id: uuid.NewString(), place: at, answer: answer, turn: make(chan struct{}, 1)}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.list = append(s.list, added)
	s.list = slices.Delete(s.list, 0, max(len(s.list)-mostSources, 0))
	return Object{"walkbook": Object{"source": added.id}}
}

// forget drops the sources of the outputs that are gone.
func (s *sources) forget(gone func(place) bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.list = slices.DeleteFunc(s.list, func(src *source) bool { return gone(src.place) })
}

// vacate drops the sources of an output that is being replaced.
func (s *sources) vacate(slot string) {
	s.forget(func(at place) bool { return at.slot == slot })
}

func (s *sources) find(id string) *source {
	s.mu.Lock()
	defer s.mu.Unlock()
	if at := slices.IndexFunc(s.list, func(src *source) bool { return src.id == id }); at >= 0 {
		return s.list[at]
	}
	return nil
}

// ask returns the data of the comm_msg that answers a question.
func (s *sources) ask(ctx context.Context, id string, question json.RawMessage) Object {
	src := s.find(id)
	if src == nil {
		return Object{"error": "the kernel no longer has this value: run the cell again", "gone": true}
	}
	// An answer may call a method of the user's that never returns, so an interrupt leaves it behind.
	answered := make(chan Object, 1)
	go func() {
		answer, err := src.call(ctx, question)
		if err != nil {
			answered <- Object{"error": err.Error()}
		} else {
			answered <- Object{"answer": json.RawMessage(answer)}
		}
	}()
	select {
	case data := <-answered:
		return data
	case <-ctx.Done():
		return Object{"error": "interrupted"}
	}
}

func (src *source) call(ctx context.Context, question []byte) (answer []byte, err error) {
	select {
	case src.turn <- struct{}{}:
		defer func() { <-src.turn }()
	case <-ctx.Done():
		return nil, errors.New("interrupted")
	}
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("panic: %v", fault)
		}
	}()
	answer, err = src.answer(ctx, question)
	if len(answer) > MaxMessage/2 {
		return nil, fmt.Errorf("the answer is over the limit of %d MiB", MaxMessage/2>>20)
	}
	return answer, err
}
