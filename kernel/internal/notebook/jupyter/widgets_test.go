package jupyter

import (
	"fmt"
	"maps"
	"strings"
	"testing"
)

// models replays what the client has heard, as a widget manager would, and returns the open models.
func (c *client) models() map[string]Object {
	models := map[string]Object{}
	for _, h := range c.heard {
		id, _ := h.content["comm_id"].(string)
		state, _ := at(h.content, "data", "state").(Object)
		switch {
		case h.kind == "comm_open":
			models[id] = maps.Clone(state)
		case h.kind == "comm_msg" && state != nil:
			maps.Copy(models[id], state)
		case h.kind == "comm_close":
			delete(models, id)
		}
	}
	return models
}

// A shown is a live output as a page has it.
type shown struct {
	*client
	box, result string
}

func (c *client) live(cell, code string) shown {
	c.t.Helper()
	var ids []string
	for _, content := range ofKind(c.run(cell, code), "display_data") {
		if id, ok := at(content, "data", "application/vnd.jupyter.widget-view+json", "model_id").(string); ok {
			ids = append(ids, id)
		}
	}
	if len(ids) != 2 {
		c.t.Fatalf("%s shows %d widgets", code, len(ids))
	}
	return shown{c, ids[0], ids[1]}
}

func (s shown) controls() (ids []string) {
	for _, child := range s.models()[s.box]["children"].([]any) {
		ids = append(ids, strings.TrimPrefix(child.(string), "IPY_MODEL_"))
	}
	return ids
}

func (s shown) drag(control int, key string, value any) string {
	return s.send("comm_msg", Object{"comm_id": s.controls()[control], "data": Object{"method": "update", "state": Object{key: value}}}, nil)
}

func (s shown) move(control int, key string, value any) { s.await(s.drag(control, key, value)) }

// text returns the result's outputs as text, with a bar between them.
func (s shown) text() string {
	var parts []string
	for _, o := range s.models()[s.result]["outputs"].([]any) {
		switch at(o, "output_type") {
		case "stream":
			parts = append(parts, at(o, "text").(string))
		case "error":
			parts = append(parts, fmt.Sprint(at(o, "ename"), ": ", at(o, "evalue")))
		default:
			parts = append(parts, at(o, "data", "text/plain").(string))
		}
	}
	return strings.Join(parts, "|")
}

func TestEachControlRedraws(t *testing.T) {
	s := newClient(t).live("a", `
		x, kind := display.Slider("θ", 0, 1, 0.5), display.Choice("kind", "in", "out")
		on, name := display.Checkbox("log", false), display.TextBox("node", "Bank")
		display.Live(func() any { fmt.Print(name.Value()); return fmt.Sprint(x.Value(), kind.Value(), on.Value()) }, x, kind, on, name)`)
	expect(t, "at first", s.text(), `Bank|0.5infalse`)
	s.move(0, "value", 0.1+float64(len("ab"))*0.1)
	s.move(1, "index", 1)
	s.move(2, "value", true)
	s.move(3, "value", "<b>")
	expect(t, "after four moves", s.text(), `<b>|0.3outtrue`)
	saved := s.until(func(h heard) bool {
		return h.kind == "update_display_data" && strings.Contains(at(h.content, "data", "text/plain").(string), "<b>")
	})
	expect(t, "the still form", at(saved.content, "data", "text/plain"), any("θ = 0.3, kind = out, log = true, node = \"<b>\"\n<b>\n0.3outtrue"))
	expect(t, "a later cell", printed(s.run("b", "fmt.Print(x.Value(), kind.Index())")), "0.3 1")

	for _, bad := range []any{nil, "x", -1, 2, 0.5, []any{1}, Object{}} {
		s.move(1, "index", bad)
		expect(t, fmt.Sprint("the choice after ", bad), s.models()[s.controls()[1]]["index"], any(1.0))
	}
	s.move(0, "value", 7)
	expect(t, "past the slider's end", s.text(), `<b>|1outtrue`)
}

func TestStillFormKeepsTextAsText(t *testing.T) {
	c := newClient(t)
	answer := c.run("a", `x := display.TextBox("<i>", "<script>"); display.Live(func() any { return chart.Line([]float64{1, 2}, []float64{3, 4}) }, x)`)
	markup := at(ofKind(answer, "display_data")[1], "data", "text/html").(string)
	if !strings.Contains(markup, "&lt;i&gt; = &#34;&lt;script&gt;") || !strings.Contains(markup, `<img src="data:image/`) {
		t.Errorf("the still form is %.200q", markup)
	}
}

func TestDraggingDropsTheValuesBetween(t *testing.T) {
	c := newClient(t)
	gate := make(chan bool)
	if err := c.kernel.Set("gate", gate); err != nil {
		t.Fatal(err)
	}
	s := c.live("a", `x := display.Slider("x", 0, 100, 0); var seen []float64
		display.Live(func() any { if x.Value() == 1 { <-gate; <-gate }; seen = append(seen, x.Value()); return seen }, x)`)
	last := s.drag(0, "value", 1)
	gate <- true
	for x := 2; x <= 50; x++ {
		last = s.drag(0, "value", x)
	}
	gate <- true
	s.await(last)
	expect(t, "the values drawn", s.text(), "[0 1 50]")
}

func TestErrorsShowInPlace(t *testing.T) {
	s := newClient(t).live("a", `x := display.Slider("x", 0, 4, 0)
		display.Live(func() any {
			switch fmt.Print("before"); x.Int() {
			case 0: return must(strconv.Atoi("z"))
			case 1: return []int{}[x.Int()]
			case 2: os.Exit(3)
			}
			return "well"
		}, x)`)
	expect(t, "at first", s.text(), `before|Error: strconv.Atoi: parsing "z": invalid syntax`)
	for x, want := range []string{1: "Panic: runtime error: index out of range [1] with length 0", 2: "Exit: exit status 3", 3: "well"} {
		if x > 0 {
			s.move(0, "value", x)
			expect(t, fmt.Sprint("at ", x), s.text(), "before|"+want)
		}
	}
}

func TestFailedChartIsAnError(t *testing.T) {
	s := newClient(t).live("a", `display.Live(func() any { return chart.Line([]float64{1}, []float64{1, 2}) })`)
	if !strings.HasPrefix(s.text(), "Error: chart") {
		t.Errorf("a failed chart shows as %q", s.text())
	}
}

func TestSlowRedrawCanBeInterrupted(t *testing.T) {
	c := newClient(t)
	started := make(chan bool)
	if err := c.kernel.Set("started", started); err != nil {
		t.Fatal(err)
	}
	s := c.live("a", `x := display.Slider("x", 0, 9, 0)
		display.Live(func() any {
			switch x.Int() {
			case 1: started <- true; for {}
			case 2: started <- true; <-ctx.Done()
			}
			return ctx.Err() == nil
		}, x)`)
	for x := 1; x <= 2; x++ {
		s.drag(0, "value", x)
		<-started
		behind := s.drag(0, "value", 3-x) // would be slow too
		c.d.Interrupt()
		s.await(behind)
		expect(t, "after an interrupt", s.text(), "Interrupted: interrupted")
		s.move(0, "value", 5)
		expect(t, "whether the next ctx is live", s.text(), "true")
	}
}

func TestCommsLastUntilTheirCellRunsAgain(t *testing.T) {
	c := newClient(t)
	const code = `display.Live(func() any { draws++; return x.Value() }, x)`
	c.run("x", `x := display.Slider("x", 0, 9, 0); draws := 0`)
	first, other := c.live("a", code), c.live("b", code)
	first.move(0, "value", 4)
	expect(t, "the other output", other.text(), "4")
	expect(t, "the other slider", c.models()[other.controls()[0]]["value"], any(4.0))

	// A page that has reloaded asks for everything.
	comms := ofKind(c.await(c.send("comm_info_request", Object{"target_name": "jupyter.widget"}, nil)), "comm_info_reply")[0]["comms"].(Object)
	expect(t, "open comms", len(comms), len(c.models()))
	for id, want := range c.models() {
		state := ofKind(c.await(c.send("comm_msg", Object{"comm_id": id, "data": Object{"method": "request_state"}}, nil)), "comm_msg")[0]
		expect(t, "a state", fmt.Sprint(at(state, "data", "state")), fmt.Sprint(want))
	}

	all := ofKind(c.await(c.send("comm_msg", Object{"comm_id": "manager", "data": Object{"method": "request_states"}}, nil)), "comm_msg")[0]
	expect(t, "a state among all", fmt.Sprint(at(all, "data", "states", first.result, "state")), fmt.Sprint(c.models()[first.result]))

	again := c.live("a", code)
	expect(t, "open comms after a second run", len(c.models()), len(comms))
	c.await(c.send("execute_request", Object{"code": "draws = 0"}, Object{"cellId": "c", "deletedCells": []string{"b"}}))
	expect(t, "open comms after a deletion", len(c.models()), len(comms)/2)
	again.move(0, "value", 5)
	expect(t, "draws", printed(c.run("c", "fmt.Print(draws)")), "1")
}

func TestLiveFollowsTheControlsThatItReads(t *testing.T) {
	c := newClient(t)
	c.run("x", `x, y := display.Slider("x", 0, 9, 1), display.Slider("y", 0, 9, 2)`)
	s := c.live("a", `display.Live(func() any { if x.Value() > 5 { return y.Value() }; return x.Value() })`)
	s.move(0, "value", 6)
	s.move(1, "value", 3)
	expect(t, "with a control that was not listed", s.text(), "3")
	c.run("b", "for i := range 1000 { y.Set(float64(i % 8)) }")
	expect(t, "after Set", s.text(), "7")
	expect(t, "the slider after Set", c.models()[s.controls()[1]]["value"], any(7.0))
	if n := len(ofKind(c.heard, "comm_msg")); n > 500 {
		t.Errorf("a loop of Set sent %d messages", n)
	}

	// The function now reads a new x, so the slider on show must be that one.
	c.run("x", `x, y := display.Slider("x", 0, 9, 1), display.Slider("y", 0, 9, 2)`)
	s.move(0, "value", 4)
	for _, id := range s.controls() {
		if model := c.models()[id]; model["description"] == "x" {
			expect(t, "the result", s.text(), fmt.Sprint(model["value"]))
		}
	}
}

func TestControlAsLastValue(t *testing.T) {
	s := newClient(t).live("a", `n := display.Slider("n", 1, 9, 2).Step(1); n`)
	s.move(0, "value", 8)
	expect(t, "its value", printed(s.run("b", "fmt.Print(n.Int())")), "8")
}

func TestPageAsksForMoreRows(t *testing.T) {
	c := newClient(t)
	c.run("rows", "type row struct{ N int }; var rows []row; for n := range 1000 { rows = append(rows, row{7000 + n}) }")
	ask := func(source any) Object {
		question := Object{"comm_id": "mine", "data": Object{"source": source, "question": Object{"from": 900, "count": 1}}}
		return ofKind(c.await(c.send("comm_msg", question, nil)), "comm_msg")[0]["data"].(Object)
	}
	s := c.live("live", `x := display.Slider("x", 0, 9, 0); display.Live(func() any { return rows[x.Int():] }, x)`)
	inLive := func() any { return at(c.models()[s.result]["outputs"].([]any)[0], "metadata", "walkbook", "source") }
	before := inLive()
	s.move(0, "value", 5)
	last := at(ofKind(c.run("last", "rows"), "execute_result")[0], "metadata", "walkbook", "source")
	shown := at(ofKind(c.run("show", "display.Show(rows[1:])"), "display_data")[0], "metadata", "walkbook", "source")
	for source, want := range map[any]string{last: "7900", shown: "7901", inLive(): "7905"} {
		if got := fmt.Sprint(ask(source)); !strings.Contains(got, want) {
			t.Errorf("row 900 is %s, want %s", got, want)
		}
	}
	c.run("last", "1")
	expect(t, "whether the source of a cell that ran again is gone", ask(last)["gone"], any(true))
	expect(t, "whether the source of an old frame is gone", ask(before)["gone"], any(true))
}
