package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"sync"
	"sync/atomic"
	"time"

	"github.com/google/uuid"

	"github.com/walkbook/walkbook/internal/jupyterclient"
)

// A load runs cells on many kernels at once, and checks every message. Each client keeps several
// requests in flight, and closes its socket at random, without warning. Every fifth kernel is killed once.
type load struct {
	kernels, cells int
	seed           uint64

	answered, lost, drops, kills atomic.Int64
}

const (
	inFlight    = 4
	dropOneIn   = 60 // messages
	killOneIn   = 5  // kernels
	cellToCheck = `fmt.Println("a", %[1]d); display.Show(%[1]d); fmt.Println("b", %[1]d); -%[1]d`
)

func (l *load) run(s jupyterclient.Server) (tally string, err error) {
	start, failures := time.Now(), make([]error, l.kernels)
	var group sync.WaitGroup
	for i := range l.kernels {
		group.Go(func() {
			u := user{load: l, server: s, random: rand.New(rand.NewPCG(l.seed, uint64(i))), killAt: -1}
			if i%killOneIn == killOneIn-1 {
				u.killAt = 1 + u.random.IntN(l.cells/2)
			}
			if err := u.work(); err != nil {
				failures[i] = fmt.Errorf("kernel %d: %w", i, err)
			}
		})
	}
	group.Wait()
	const text = "%d kernels × %d cells in %.1f s, with %d dropped connections and %d kills: %d answered in full, %d told that their kernel died"
	tally = fmt.Sprintf(text, l.kernels, l.cells, time.Since(start).Seconds(), l.drops.Load(), l.kills.Load(), l.answered.Load(), l.lost.Load())
	return tally, errors.Join(failures...)
}

// A user is one client of one kernel.
type user struct {
	*load
	server jupyterclient.Server
	random *rand.Rand
	killAt int // the request after which the kernel is killed, or -1

	kernel string
	conn   *jupyterclient.Conn
}

func (u *user) work() (err error) {
	if u.kernel, err = u.server.StartKernel(); err != nil {
		return err
	}
	if u.conn, err = u.server.Connect(u.kernel, uuid.NewString(), ""); err != nil {
		return err
	}
	pid, err := kernelPID(u.conn, "os.Getpid()")
	if err != nil {
		return err
	}
	var sent []string
	answers := map[string]jupyterclient.Answer{}
	for ended := 0; ended < u.cells; {
		for len(sent) < min(u.cells, ended+inFlight) {
			id, err := u.conn.Submit(fmt.Sprintf(cellToCheck, len(sent)+1))
			if sent = append(sent, id); err == nil && len(sent) == u.killAt {
				u.kills.Add(1)
				err = kill(pid)
			}
			if err != nil {
				return err
			}
		}
		m, err := u.next()
		if err != nil {
			return fmt.Errorf("after %d cells: %w", ended, err)
		}
		answers[m.Parent.ID] = append(answers[m.Parent.ID], m)
		if m.Kind() == "idle" && m.Parent.ID == sent[ended] {
			ended++
		}
	}
	for i, id := range sent {
		if err := u.check(i+1, answers[id]); err != nil {
			return err
		}
	}
	return u.conn.Close()
}

func kill(pid int) error {
	process, err := os.FindProcess(pid)
	if err != nil {
		return err
	}
	return process.Kill()
}

// next returns the next message, and may drop the connection and return first.
func (u *user) next() (m jupyterclient.Message, err error) {
	if u.random.IntN(dropOneIn) == 0 {
		u.drops.Add(1)
		_ = u.conn.Close()
		time.Sleep(time.Duration(u.random.IntN(20)) * time.Millisecond)
		if u.conn, err = u.server.Connect(u.kernel, u.conn.Session, ""); err != nil {
			return m, err
		}
	}
	return u.conn.Next()
}

var cutShort = regexp.MustCompile(`^busy (execute_input (stream (display_data (stream (execute_result )?)?)?)?)?(error )?execute_reply idle$`)

func (u *user) check(n int, answer jupyterclient.Answer) error {
	got := fmt.Sprint(answer.Kinds(), answer.Shown("text/plain"), answer.Printed("stdout"))
	want := fmt.Sprintf("busy execute_input stream display_data stream execute_result execute_reply idle[%[1]d -%[1]d]a %[1]d\nb %[1]d\n", n)
	switch reply := answer.Reply(); {
	case reply["status"] == "ok" && got == want:
		u.answered.Add(1)
	case u.killAt > 0 && (reply["ename"] == "KernelDied" || reply["status"] == "aborted") && cutShort.MatchString(answer.Kinds()):
		u.lost.Add(1)
	default:
		return fmt.Errorf("cell %d gave %q and %v, want %q", n, got, reply, want)
	}
	return nil
}
