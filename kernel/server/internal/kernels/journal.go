package kernels

import (
	"bytes"
	"maps"
	"slices"

	"github.com/walkbook/walkbook/kernel/internal/notebook/jupyter"
)

// A journal holds a kernel's recent messages, numbered from 0. Each connection reads it at its own
// pace, so none holds up the kernel or another, and a client that returns goes on where it left off.
// The kernel's lock guards it.
type journal struct {
	entries []entry
	first   int // the number of entries[0]
	size    int // bytes

	keep, limit int    // bytes: of what clients have received, and of all
	shed        int    // outputs before this number have been dropped to stay under the limit
	noticed     []byte // the header of the last request whose outputs were dropped

	readers  map[*reader]bool
	visits   int
	received int                // some client has received every message before this number
	departed map[string]*reader // the last reader of each client that has left
}

type entry struct {
	*jupyter.Message        // nil if it was dropped
	client           string // who sent the request behind it
	size             int
}

// A reader is one connection's place in a journal.
type reader struct {
	client   string
	next     int // the next message to send
	received int // the client has received every message before this number
	visit    int // readers are numbered as they join
	told     int // messages before this number were sent to the client's earlier readers

	superseded bool // the client has joined again since

	wake chan struct{}
	gone chan struct{}
}

func newJournal() *journal {
	return &journal{keep: 16 << 20, limit: 128 << 20, readers: map[*reader]bool{}, departed: map[string]*reader{}}
}

func (j *journal) end() int { return j.first + len(j.entries) }

func (j *journal) add(m *jupyter.Message, client string) {
	const overhead = 300
	j.entries = append(j.entries, entry{m, client, m.Size() + overhead})
	j.size += m.Size() + overhead
	j.trim()
	for r := range j.readers {
		select {
		case r.wake <- struct{}{}:
		default:
		}
	}
}

func (j *journal) trim() {
	needed := j.received
	for r := range j.readers {
		if !r.superseded {
			needed = min(needed, r.received)
		}
	}
	for j.size > j.keep && j.first < needed {
		j.dropFirst()
	}
	// Past the limit the oldest outputs go first, since a client waits for ever for a missing reply.
	for j.shed = max(j.shed, j.first); j.size > j.limit && j.shed < j.end(); j.shed++ {
		e := &j.entries[j.shed-j.first]
		if e.Type != "stream" && e.Type != "display_data" && e.Type != "update_display_data" && e.Type != "execute_result" {
			continue
		}
		var notice *jupyter.Message
		if !bytes.Equal(e.Parent, j.noticed) {
			notice, j.noticed = lossNotice(e.Message), e.Parent
		}
		j.size -= e.size
		e.Message, e.size = notice, 0
	}
	for j.size > j.limit {
		j.dropFirst()
	}
}

// lossNotice returns a message to stand in the place of a dropped output.
func lossNotice(output *jupyter.Message) *jupyter.Message {
	notice := *output
	notice.Header = bytes.Replace(output.Header, []byte(`"`+output.Type+`"`), []byte(`"stream"`), 1)
	notice.Type = "stream"
	notice.Content = jupyter.Session("").Notice(nil, "output was dropped here, as no page collected it in time").Content
	return &notice
}

func (j *journal) dropFirst() {
	j.size -= j.entries[0].size
	j.entries[0], j.entries = entry{}, j.entries[1:]
	j.first++
}

// join adds a reader. It starts after the message with the ID after, if that is given; or else where
// this client left off; or else, for a stranger, at the first message that nobody has received.
func (j *journal) join(client, after string) *reader {
	j.visits++
	r := &reader{client: client, visit: j.visits, wake: make(chan struct{}, 1), gone: make(chan struct{})}
	earlier := j.readersOf(client)
	switch {
	case after != "":
		r.next = j.first + 1 + slices.IndexFunc(j.entries, func(e entry) bool { return e.Message != nil && e.ID == after })
	case earlier == nil:
		r.next = j.received
	default:
		// A gateway leaves sockets open that it no longer reads, so the furthest reader is the one that counts.
		for _, old := range earlier {
			r.next, r.told = max(r.next, old.received), max(r.told, old.next, old.told)
		}
	}
	for _, old := range earlier {
		old.superseded = true
	}
	delete(j.departed, client)
	r.received = r.next
	j.readers[r] = true
	return r
}

// readersOf returns a client's readers: those that are connected, and the last to leave.
func (j *journal) readersOf(client string) (readers []*reader) {
	for r := range j.readers {
		if r.client == client {
			readers = append(readers, r)
		}
	}
	if r := j.departed[client]; r != nil {
		readers = append(readers, r)
	}
	return readers
}

// readerOf returns the reader that a client joined with last, or nil if that has left.
func (j *journal) readerOf(client string) *reader {
	for r := range j.readers {
		if r.client == client && !r.superseded {
			return r
		}
	}
	return nil
}

func (j *journal) leave(r *reader) {
	const remembered = 1000
	maps.DeleteFunc(j.departed, func(_ string, old *reader) bool { return old.visit < j.visits-remembered })
	delete(j.readers, r)
	if !r.superseded {
		j.departed[r.client] = r
	}
	close(r.gone)
}

// inherits reports whether a reader takes a reply, message number n, that another client left without.
// A gateway comes back under a new name, so whoever connects later may be the same client.
func (j *journal) inherits(r *reader, client string, n int) bool {
	owner := j.departed[client]
	return owner != nil && owner.visit < r.visit && n >= owner.received
}

// acknowledge notes that a reader's client has every message before number n.
func (j *journal) acknowledge(r *reader, n int) {
	if n <= r.next {
		r.received = max(r.received, n)
		j.received = max(j.received, n)
	}
}

// A numbered is a message to send, with the number that acknowledges it.
type numbered struct {
	*jupyter.Message
	receipt int
}

// read returns a batch of the reader's next messages. Of input requests, only prompt still needs an answer.
func (j *journal) read(r *reader, prompt *jupyter.Message) []numbered {
	var batch []numbered
	size := 0
	for r.next = max(r.next, j.first); r.next < j.end() && size < 256<<10; r.next++ {
		e := j.entries[r.next-j.first]
		if e.Message == nil || e.Channel == jupyter.Stdin && e.Message != prompt {
			continue
		}
		// JupyterLab answers "restarting" by connecting anew. To hear it again would start that over.
		if r.next < r.told && e.Type == "status" && peek(e.Message).State == "restarting" {
			continue
		}
		if e.Channel == jupyter.IOPub || e.client == r.client || j.inherits(r, e.client, r.next) {
			batch = append(batch, numbered{e.Message, r.next + 1})
			size += e.size
		}
	}
	return batch
}
