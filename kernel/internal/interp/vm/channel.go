package vm

import (
	"reflect"
	"slices"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// SendOn is ch <- v for the accelerator. T need only have the layout of the channel's elements.
func SendOn[T any](a *Activation, ch chan T, v T) {
	select {
	case ch <- v:
		return
	default:
	}
	a.thread.waitFor(isForeign(reflect.ValueOf(ch)), func(stopped <-chan struct{}) bool {
		select {
		case ch <- v:
			return true
		case <-stopped:
			return false
		}
	})
}

// ReceiveOn is <-ch, as SendOn is a send.
func ReceiveOn[T any](a *Activation, ch chan T) (v T, ok bool) {
	select {
	case v, ok = <-ch:
		return v, ok
	default:
	}
	a.thread.waitFor(isForeign(reflect.ValueOf(ch)), func(stopped <-chan struct{}) bool {
		select {
		case v, ok = <-ch:
			return true
		case <-stopped:
			return false
		}
	})
	return v, ok
}

// choose is reflect.Select for cases with no default. An interrupt ends the goroutine.
func (m *Machine) choose(cases ...reflect.SelectCase) (chosen int, v reflect.Value, ok bool) {
	t := m.thread()
	if t == nil {
		return reflect.Select(cases)
	}
	hasForeign := slices.ContainsFunc(cases, func(c reflect.SelectCase) bool { return isForeign(c.Chan) })
	t.waitFor(hasForeign, func(stopped <-chan struct{}) bool {
		chosen, v, ok = reflect.Select(append(cases, receiveFrom(reflect.ValueOf(stopped))))
		return chosen < len(cases)
	})
	return chosen, v, ok
}

// isForeign reports whether compiled code made a channel, as it does a timer's or a context's.
func isForeign(ch reflect.Value) bool { return !ch.IsNil() && !rtype.IsMarked(ch) }

func receiveFrom(ch reflect.Value) reflect.SelectCase {
	return reflect.SelectCase{Dir: reflect.SelectRecv, Chan: ch}
}

// Send is func(chan T, T).
func (m *Machine) Send(args []reflect.Value) []reflect.Value {
	ch, v := args[0], args[1]
	sent := ch.TrySend(v)
	if !sent {
		m.choose(reflect.SelectCase{Dir: reflect.SelectSend, Chan: ch, Send: v})
	}
	return nil
}

// Receive is func(chan T) (T, bool).
func (m *Machine) Receive(args []reflect.Value) []reflect.Value {
	v, ok := args[0].TryRecv()
	if !v.IsValid() {
		_, v, ok = m.choose(receiveFrom(args[0]))
	}
	return results(v, reflect.ValueOf(ok))
}

// Select returns a select statement. Its arguments are each case's channel, and value if it sends.
// Its results are the chosen case or -1, whether a value was received, and a value for each receive.
func (m *Machine) Select(sends []bool, blocking bool) rtype.Implementation {
	return func(args []reflect.Value) []reflect.Value {
		cases := make([]reflect.SelectCase, len(sends), len(sends)+1)
		for i, send := range sends {
			cases[i], args = receiveFrom(args[0]), args[1:]
			if send {
				cases[i].Dir, cases[i].Send, args = reflect.SelectSend, args[0], args[1:]
			}
		}
		chosen, received, ok := reflect.Select(append(cases, reflect.SelectCase{Dir: reflect.SelectDefault}))
		if chosen == len(cases) {
			chosen = -1
			if blocking {
				chosen, received, ok = m.choose(cases...)
			}
		}
		out := results(reflect.ValueOf(chosen), reflect.ValueOf(ok))
		for i, c := range cases {
			switch {
			case sends[i]:
			case i == chosen:
				out = append(out, received)
			default:
				out = append(out, reflect.Zero(c.Chan.Type().Elem()))
			}
		}
		return out
	}
}
