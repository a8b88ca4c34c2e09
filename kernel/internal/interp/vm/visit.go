package vm

import "runtime"

// visit runs cell code on a goroutine that compiled code started. If a cell's call led to that goroutine,
// it joins the current run. Otherwise it is the host's, and has a run of its own that no interrupt stops.
func (m *Machine) visit(f func(*thread)) {
	ours := m.lineage.Includes()
	var r *run
	if ours {
		r = m.current.Load()
	}
	t := m.visitor(r)
	t.run.join(t)
	m.attach(t)
	returned := false
	defer func() {
		if !returned {
			defer m.detach(t)
			t.endVisit(recover(), ours)
		}
	}()
	f(t)
	returned = true
	m.detach(t)
	if !t.stopped.Load() {
		m.visitors.Put(t)
	}
}

// visitor returns a thread of r, or if r is nil one with a run to itself. It prefers one that an
// earlier visit has left, with the activations that it made, so that a host's calls allocate nothing.
func (m *Machine) visitor(r *run) *thread {
	if t, ok := m.visitors.Get().(*thread); ok && (t.run == r || r == nil && t.isAlone && !t.stopped.Load()) {
		return t
	}
	if r != nil {
		return r.newThread()
	}
	t := m.newRun(nil).newThread()
	t.isAlone, t.run.threads = true, []*thread{t}
	return t
}

// endVisit deals with a visit that panicked or is exiting.
func (t *thread) endVisit(panicked any, ours bool) {
	fault := t.exit
	if panicked != nil {
		fault = asFault(panicked)
	}
	switch {
	case fault == nil:
	case ours:
		fault.InGoroutine = true
		t.run.fail(fault)
		if panicked != nil {
			runtime.Goexit() // the compiled caller expects results, and there are none
		}
	default:
		panic(fault.Value)
	}
}
