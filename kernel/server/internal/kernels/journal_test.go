package kernels

import (
	"strings"
	"testing"

	"github.com/walkbook/walkbook/kernel/internal/notebook/jupyter"
)

func fill(j *journal, outputs int) {
	session := jupyter.NewSession()
	request := session.New(nil, jupyter.Shell, "execute_request", nil, nil)
	j.add(session.Status(request, "busy", nil), "tab")
	for range outputs {
		j.add(session.New(request, jupyter.IOPub, "stream", jupyter.Object{"text": strings.Repeat("x", 10_000)}, nil), "tab")
	}
	j.add(session.Reply(request, nil, nil), "tab")
}

func TestJournalPastItsLimitDropsOutputsButNoReply(t *testing.T) {
	j := newJournal()
	j.keep, j.limit = 10_000, 30_000
	fill(j, 100)
	fill(j, 100)
	var got []string
	for _, m := range j.read(j.join("tab", ""), nil) {
		if strings.Contains(string(m.Content), "dropped") {
			m.Type = "notice"
		}
		got = append(got, m.Type)
	}
	if got, want := strings.Join(got, " "), "status notice execute_reply status notice stream stream execute_reply"; got != want || j.size > j.limit {
		t.Errorf("%d bytes hold %q, want %q", j.size, got, want)
	}
}

func TestJournalForgetsWhatEveryoneHas(t *testing.T) {
	j := newJournal()
	j.keep = 20_000
	quick, slow := j.join("quick", ""), j.join("slow", "")
	fill(j, 10)
	j.read(quick, nil)
	j.acknowledge(quick, j.end())
	j.acknowledge(slow, j.end()) // a receipt for what was never sent counts for nothing
	if j.trim(); j.first != 0 {
		t.Errorf("%d messages are gone that a client lacks", j.first)
	}
	j.leave(slow)
	if j.trim(); j.size > j.keep {
		t.Errorf("%d bytes are kept", j.size)
	}
}

func TestSocketLeftOpenDoesNotHoldItsClientBack(t *testing.T) {
	j := newJournal()
	j.keep = 20_000
	j.join("tab", "") // never read, and never closed
	j.add(jupyter.NewSession().Status(nil, "restarting", nil), "")
	for visit := range 3 {
		r := j.join("tab", "")
		if got, want := len(j.read(r, nil)), 1-min(visit, 1); got != want {
			t.Errorf("visit %d gets %d messages, want %d", visit, got, want)
		}
		j.leave(r) // before its receipt has come
	}
	r := j.join("tab", "")
	fill(j, 10)
	j.read(r, nil)
	j.acknowledge(r, j.end())
	j.leave(r)
	if again := j.read(j.join("tab", ""), nil); len(again) > 0 {
		t.Errorf("%d messages come twice", len(again))
	}
	if j.trim(); j.size > j.keep {
		t.Errorf("%d bytes are kept", j.size)
	}
}
