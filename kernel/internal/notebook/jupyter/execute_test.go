package jupyter

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestLateOutputGoesToTheCellThatStartedIt(t *testing.T) {
	for name, code := range map[string]string{
		"fmt":       `go func() { <-next; fmt.Print("late") }()`,
		"encoder":   `go func() { <-next; json.NewEncoder(os.Stdout).Encode("late") }()`,
		"log":       `go func() { <-next; log.Print("late") }()`,
		"AfterFunc": `time.AfterFunc(0, func() { <-next; os.Stderr.WriteString("late") })`,
		"panic":     `go func() { <-next; panic("late") }()`,
	} {
		t.Run(name, func(t *testing.T) {
			c := newClient(t)
			first := c.submit("a", "import \"encoding/json\"\nnext := make(chan bool); "+code)
			c.await(first)
			c.run("b", "1")
			c.send("execute_request", Object{"code": "close(next)", "silent": true}, nil)
			late := c.until(func(h heard) bool { return h.kind == "stream" })
			if late.parent != first || !strings.Contains(late.content["text"].(string), "late") {
				t.Errorf("%v came, and the first cell is %s", late, first)
			}
		})
	}
}

func TestQuestionShowsDocumentation(t *testing.T) {
	c := newClient(t)
	c.run("a", "func twice(x int) int { return 2 * x }\nanswer := 42")
	for code, want := range map[string]string{
		"?strings.Cut": "Cut slices s around", " btdw.Load?\n": "func btdw.Load(", "?? twice": "func twice(x int) int", "?": "answer int = 42",
	} {
		if got := at(ofKind(c.run("b", code), "execute_result")[0], "data", "text/plain").(string); !strings.Contains(got, want) {
			t.Errorf("%q shows %q, want it to hold %q", code, got, want)
		}
	}
	expect(t, "an unknown name", printed(c.run("b", "?nothing")), "nothing is not defined\n")
	expect(t, "code with a question mark", printed(c.run("b", `fmt.Print(1) // why?`)), "1")
}

func TestRunAllStopsAtAnErrorWhenItsRequestsComeSlowly(t *testing.T) {
	c := newClient(t)
	for try := 0; ; try++ {
		ids, longest := []string{c.submit("a", "nope")}, time.Duration(0)
		for range 5 {
			start := time.Now()
			time.Sleep(80 * time.Millisecond)
			ids = append(ids, c.submit("b", "1"))
			longest = max(longest, time.Since(start))
		}
		c.await(ids[5])
		if longest > 140*time.Millisecond && try < 20 {
			continue // a busy machine made a lull of its own
		}
		for _, id := range ids[1:] {
			expect(t, "a later cell's reply", fmt.Sprint(ofKind(c.causedBy(id), "execute_reply")), "[map[status:aborted]]")
		}
		c.run("b", "1") // sent in answer
		return
	}
}
