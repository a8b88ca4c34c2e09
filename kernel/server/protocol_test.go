package server_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/gorilla/websocket"

	"github.com/walkbook/walkbook/kernel/server"
)

// same compares a value with the JSON that it should have.
func same(t *testing.T, what string, got any, want string) {
	t.Helper()
	equal(t, what, string(check(json.Marshal(got))), want)
}

func TestExecute(t *testing.T) {
	c := newSite(t, server.Options{}).newKernel()
	answer := c.run("x := 6\nfmt.Println(\"out\")\nfmt.Fprintln(os.Stderr, \"err\")\nx * 7")
	equal(t, "the messages", answer.Kinds(), "busy execute_input stream stream execute_result execute_reply idle")
	equal(t, "the output", answer.Printed("stdout")+answer.Printed("stderr")+answer.Shown("text/plain")[0], "out\nerr\n42")
	same(t, "the reply", answer.Reply(), `{"execution_count":1,"payload":[],"status":"ok","user_expressions":{}}`)
	for _, m := range answer {
		equal(t, "the session", m.Header.Session, answer[0].Header.Session)
		equal(t, "the cell", m.Metadata["cellId"], any("cell-"+m.Parent.ID))
	}

	answer = c.run("y := x + 1")
	for _, m := range answer[len(answer)-2:] {
		same(t, "the metadata of "+m.Kind(), m.Metadata["walkbook"], `{"changes":[],"defines":["y"],"locations":[],"needs":["x"],"reads":["x"],"status":"ok","varies":false}`)
	}
	answer = c.run("x++\nx + nope")
	equal(t, "the messages", answer.Kinds(), "busy execute_input error execute_reply idle")
	equal(t, "the count", answer.Reply()["execution_count"], 3.0)
	at := answer[3].Metadata["walkbook"].(object)["locations"].([]any)[0].(object)
	equal(t, "the place", fmt.Sprint(at["cell"], ":", at["line"], ":", at["column"]), "In[3]:2:5")

	variables := c.ask("shell", "walkbook_variables_request", nil)["variables"]
	same(t, "the variables", variables, `[{"name":"x","preview":"6","type":"int"},{"name":"y","preview":"7","type":"int"}]`)
}

func TestSilentAndUserExpressions(t *testing.T) {
	c := newSite(t, server.Options{}).newKernel()
	answer := c.run(`x := 2; fmt.Println("quiet"); x`, object{"silent": true, "user_expressions": object{"good": "x * 4", "bad": "nope"}})
	equal(t, "the messages", answer.Kinds(), "busy execute_reply idle")
	equal(t, "the count", answer.Reply()["execution_count"], 0.0)
	values := answer.Reply()["user_expressions"].(object)
	same(t, "the good expression", values["good"], `{"data":{"text/plain":"8"},"metadata":{},"status":"ok"}`)
	contains(t, "the bad expression", values["bad"].(object)["evalue"], "nope")
	equal(t, "the count", c.run("x", object{"store_history": false}).Reply()["execution_count"], 0.0)
}

func TestStopOnError(t *testing.T) {
	c := newSite(t, server.Options{}).newKernel()
	for stop, want := range map[bool]string{true: "aborted", false: "ok"} {
		// The first cell waits for input, so the others are certainly behind it.
		failing := check(c.Submit(`panic(input(""))`, object{"stop_on_error": stop}))
		behind, info := check(c.Submit("1")), check(c.Send("shell", "kernel_info_request", nil))
		c.until("input_request")
		check(c.Send("stdin", "input_reply", object{"value": "now"}))
		equal(t, "the failure", c.await(failing).Reply()["status"], "error")
		reply := c.await(behind).Reply()
		equal(t, "the cell behind it", reply["status"], any(want))
		equal(t, "it has a count", reply["execution_count"] != nil, want == "ok")
		equal(t, "another kind of request", c.await(info).Reply()["status"], "ok")
		equal(t, "a later cell", c.prints("fmt.Println(2)"), "2")
	}
}

func TestInterrupt(t *testing.T) {
	s := newSite(t, server.Options{})
	c := s.newKernel()
	c.prints("kept := 5")
	for _, code := range []string{"for {}", "time.Sleep(time.Hour)", `input("never")`} {
		running, behind := check(c.Submit(code)), check(c.Submit("kept = 0"))
		equal(t, "control, while a cell runs", c.ask("control", "kernel_info_request", nil)["status"], "ok")
		s.want(204, "POST", "api/kernels/"+c.kernel+"/interrupt", nil)
		equal(t, code, c.await(running).Reply()["ename"], "Interrupted")
		equal(t, "the cell behind it", c.await(behind).Reply()["status"], "aborted")
	}
	running := check(c.Submit("for {}"))
	check(c.Send("control", "interrupt_request", nil))
	equal(t, "an interrupt by message", c.await(running).Reply()["ename"], "Interrupted")
	equal(t, "the variable", c.prints("fmt.Println(kept)"), "5")
}

func TestDisplay(t *testing.T) {
	c := newSite(t, server.Options{}).newKernel()
	answer := c.run(`fmt.Print("a"); live := display.Live("first"); live.Update("second"); display.Clear(); display.HTML("<b>c</b>")`)
	equal(t, "the messages", answer.Kinds(), "busy execute_input stream display_data update_display_data clear_output display_data execute_reply idle")
	id := answer[3].Content["transient"].(object)["display_id"]
	equal(t, "the update's ID", answer[4].Content["transient"].(object)["display_id"], id)
	equal(t, "it has an ID", id != nil, true)
	equal(t, "the HTML", answer.Shown("text/html")[0], "<b>c</b>")
}

func TestStandardInput(t *testing.T) {
	s := newSite(t, server.Options{})
	c := s.newKernel()
	id := check(c.Submit(`fmt.Println("hello", input("name? "))`))
	same(t, "the prompt", c.until("input_request").Content, `{"password":false,"prompt":"name? "}`)
	_ = c.Close()
	c = s.open(c.kernel, c.Session, "") // a page that reloads is asked again
	c.until("input_request")
	check(c.Send("stdin", "input_reply", object{"value": "θ"}))
	equal(t, "the greeting", c.await(id).Printed("stdout"), "hello θ\n")

	answer := c.run(`_, err := bufio.NewReader(os.Stdin).ReadString('\n'); fmt.Print(err)`, object{"allow_stdin": false})
	equal(t, "reading with no stdin", answer.Printed("stdout"), "EOF")
}

func TestCursorsCountCodePoints(t *testing.T) {
	c := newSite(t, server.Options{}).newKernel()
	c.prints("θeta := 0.5")
	reply := c.ask("shell", "complete_request", object{"code": `_ = "𝛂😀"; θe + 1`, "cursor_pos": 12})
	same(t, "the completion", []any{reply["matches"], reply["cursor_start"], reply["cursor_end"]}, `[["θeta"],10,12]`)
	equal(t, "its type", reply["metadata"].(object)["_jupyter_types_experimental"].([]any)[0].(object)["type"], "variable")
	for _, cursor := range []int{-1, 1000} {
		same(t, "no matches", c.ask("shell", "complete_request", object{"code": "zzz", "cursor_pos": cursor})["status"], `"ok"`)
	}
	reply = c.ask("shell", "inspect_request", object{"code": `_ = "😀😀😀😀"; btdw.IPR`, "cursor_pos": 19})
	contains(t, "the inspection", reply["data"].(object)["text/plain"], "IPR(")
	same(t, "nothing to inspect", c.ask("shell", "inspect_request", object{"code": "", "cursor_pos": 0}), `{"data":{},"found":false,"metadata":{},"status":"ok"}`)
	for code, want := range map[string]string{"x := 1": "complete", "for {": "incomplete", "x := )": "invalid"} {
		equal(t, code, c.ask("shell", "is_complete_request", object{"code": code})["status"], any(want))
	}
}

func TestHistoryAndComms(t *testing.T) {
	c := newSite(t, server.Options{}).newKernel()
	for _, code := range []string{"1+1", "2*3", "1+1"} {
		c.run(code)
	}
	for want, request := range map[string]object{
		`[[1,2,"2*3"],[1,3,"1+1"]]`: {"hist_access_type": "tail", "n": 2},
		`[[1,2,["2*3","6"]]]`:       {"hist_access_type": "range", "session": 0, "start": 2, "stop": 3, "output": true},
		`[[1,3,"1+1"]]`:             {"hist_access_type": "search", "pattern": "?+*", "unique": true},
		`[]`:                        {"hist_access_type": "range", "session": -1},
	} {
		same(t, "the history", c.ask("shell", "history_request", request)["history"], want)
	}
	same(t, "the comms", c.ask("shell", "comm_info_request", nil), `{"comms":{},"status":"ok"}`)
	check(c.Send("shell", "comm_open", object{"comm_id": "c1", "target_name": "jupyter.widget"}))
	equal(t, "the closed comm", c.until("comm_close").Content["comm_id"], "c1")
}

func TestMalformedMessagesGetAnError(t *testing.T) {
	c := newSite(t, server.Options{}).newKernel()
	c.prints("kept := 5")
	const header = `"header":{"msg_id":"m","msg_type":"kernel_info_request"}`
	for _, frame := range []string{
		"", "{", "[]", "null", "{}", `{"header":{"msg_id":1}}`, `{` + header + `,"channel":"iopub"}`,
		`{` + header + `,"channel":"stdin"}`, `{` + header + `,"content":[]}`, "\x00\x00\x00\x01\xff\xff\xff\xff",
	} {
		for _, frameType := range []int{websocket.TextMessage, websocket.BinaryMessage} {
			if err := c.WriteMessage(frameType, []byte(frame)); err != nil {
				t.Fatal(err)
			}
			equal(t, "the answer to "+frame, c.until("error").Content["ename"], "BadMessage")
		}
	}
	contains(t, "a wrong type", c.ask("shell", "execute_request", object{"code": 7})["evalue"], "malformed")
	contains(t, "an unknown request", c.ask("shell", "dance_request", nil)["evalue"], "dance_request")
	contains(t, "a wrong channel", c.ask("control", "execute_request", object{"code": "kept = 0"})["evalue"], "control")
	equal(t, "the variable", c.prints("fmt.Println(kept)"), "5")
}

func TestOversizeMessageClosesOnlyItsSocket(t *testing.T) {
	s := newSite(t, server.Options{})
	c := s.newKernel()
	other := s.open(c.kernel, "other", "")
	other.prints("kept := 5")
	_, _ = c.Submit(strings.Repeat(" ", 32<<20)) // the server may close before it is all written
	var err error
	for err == nil {
		_, err = c.Next()
	}
	equal(t, fmt.Sprint("code 1009 in ", err), websocket.IsCloseError(err, websocket.CloseMessageTooBig), true)
	equal(t, "the variable", other.prints("fmt.Println(kept)"), "5")
}

func TestRequestPastTheQueueIsRefused(t *testing.T) {
	c := newSite(t, server.Options{}).newKernel()
	running := check(c.Submit(`fmt.Println(input(""))`))
	c.until("input_request")
	for range 9_999 {
		check(c.Send("shell", "comm_info_request", nil))
	}
	contains(t, "the refusal", c.run("1").Reply()["evalue"], "10000 requests are waiting")
	check(c.Send("stdin", "input_reply", object{"value": "well"}))
	equal(t, "the running cell", c.await(running).Printed("stdout"), "well\n")
}

func TestHugeErrorIsCut(t *testing.T) {
	c := newSite(t, server.Options{}).newKernel()
	reply := c.run(`panic(strings.Repeat("x", 3<<20))`).Reply()
	equal(t, "the length", len(reply["evalue"].(string)), 1<<20)
	contains(t, "the notice", reply["traceback"].([]any)[1], "cut at 1 MiB")
}
