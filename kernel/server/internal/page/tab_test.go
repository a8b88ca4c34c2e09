package page

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/walkbook/walkbook/internal/testenv"
)

var browsers = []string{"chromium", "chromium-browser", "google-chrome", "chrome"}

// All tests share one browser. Each has its own port, and so its own storage.
var chromium struct {
	sync.Once
	ctx  context.Context
	stop context.CancelFunc
	err  error
}

func TestMain(m *testing.M) {
	flag.DurationVar(&patience, "patience", patience, "how long a test waits for anything")
	status := m.Run()
	if chromium.stop != nil {
		_ = chromedp.Cancel(chromium.ctx)
		chromium.stop()
	}
	os.Exit(status)
}

func browser(t testing.TB) context.Context {
	t.Helper()
	path := testenv.Program(t, browsers...)
	chromium.Do(func() {
		options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WindowSize(1360, 900),
			chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(patience),
			// Parts of the browser's own frame are web pages, which cost more to load for each window than ours does.
			chromedp.Flag("disable-features", "Translate,InitialWebUI,PreloadTopChromeWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup"))
		if os.Geteuid() == 0 {
			options = append(options, chromedp.NoSandbox) // Chromium will not start as root with its sandbox
		}
		chromium.ctx, chromium.stop = chromedp.NewExecAllocator(context.Background(), options...)
		chromium.ctx, _ = chromedp.NewContext(chromium.ctx)
		chromium.err = chromedp.Do(chromium.ctx)
	})
	if chromium.err != nil {
		t.Fatal(chromium.err)
	}
	return chromium.ctx
}

// A tab drives the page by keys and clicks. An error in its console fails the test.
type tab struct {
	*site
	ctx   context.Context
	close func()

	// expectFailedRequests excuses what the browser itself logs when a request fails.
	expectFailedRequests bool
}

// open logs in, in a new tab, at an address such as "open=book.ipynb".
func (s *site) open(query string) *tab {
	s.t.Helper()
	ctx, cancel := chromedp.NewContext(browser(s.t))
	b := &tab{site: s, ctx: ctx}
	messages, logged := chromedp.Console(ctx), make(chan []chromedp.ConsoleMessage)
	go func() {
		var all []chromedp.ConsoleMessage
		for m, err := range messages {
			if err != nil {
				break
			}
			all = append(all, m)
		}
		logged <- all
	}()
	b.close = sync.OnceFunc(func() {
		cancel()
		for _, m := range <-logged {
			if (m.IsException() || m.Type == "error") && (m.Source != "network" || !b.expectFailedRequests) {
				s.t.Errorf("in the console: %v", m)
			}
		}
	})
	s.t.Cleanup(b.close)
	b.check(chromedp.Do(ctx))
	// Without this, the window of another test would take the focus.
	_, err := chromedp.Call(b.ctx, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true})
	b.check(err)
	b.visit(query)
	return b
}

func (b *tab) visit(query string) {
	b.t.Helper()
	b.do(chromedp.Navigate(b.url + "?token=secret&" + query))
	b.wait(`all("main").length`, 1)
}

// openNotebook writes book.ipynb with these cells of code, and opens it.
func (s *site) openNotebook(sources ...string) *tab {
	s.t.Helper()
	s.writeNotebook("book.ipynb", code(sources...)...)
	b := s.open("open=book.ipynb")
	b.waitReady()
	return b
}

func (b *tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	b.check(chromedp.Do(ctx, actions...))
}

// helpers are in scope in the scripts that tests evaluate.
const helpers = `const all = (s) => [...document.querySelectorAll(s)], texts = (s) => all(s).map((e) => e.textContent),
	sources = () => all(".cell textarea").map((e) => e.value), states = () => all(".cell[data-state]").map((e) => e.dataset.state);`

func (b *tab) eval(script string) any {
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[any]("(async () => {"+helpers+" return ("+script+") ?? null })()", chromedp.EvalAwaitPromise))
	if err != nil {
		return err.Error() // the page may be loading
	}
	return value
}

// call runs a file's one function expression in the page. The argument and the result travel as JSON.
func (b *tab) call(file string, argument, result any) {
	b.t.Helper()
	script, err := os.ReadFile(file)
	b.check(err)
	in, err := json.Marshal(argument)
	b.check(err)
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	call := fmt.Sprintf("(%s)(%s).then(JSON.stringify)", bytes.TrimRight(script, ";\n"), in)
	out, err := chromedp.Run(ctx, chromedp.Evaluate[string](call, chromedp.EvalAwaitPromise))
	b.check(err)
	b.check(json.Unmarshal([]byte(out), result))
}

func (b *tab) wait(script string, want any) {
	b.t.Helper()
	eventually(b.t, script, func() any { return b.eval(script) }, want)
}

func (b *tab) waitTexts(selector string, want ...string) {
	b.t.Helper()
	b.wait(fmt.Sprintf("texts(%q)", selector), append([]string{}, want...))
}

func (b *tab) waitReady() {
	b.t.Helper()
	b.waitTexts(".kernel-state", "Ready")
}

// waitStates takes the state of each code cell, as in "ran stale new".
func (b *tab) waitStates(want string) {
	b.t.Helper()
	b.wait(`states().join(" ")`, want)
}

func (b *tab) click(selector string) {
	b.t.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

func (b *tab) reload() {
	b.t.Helper()
	b.do(chromedp.Reload())
	b.wait(`all("main").length`, 1)
}

// write types text, one key at a time.
func (b *tab) write(text string) {
	b.t.Helper()
	for _, r := range text {
		b.key(string(r), string(r), 0, time.Now())
	}
}

// press presses keys that are named as in "Escape Shift+Enter Ctrl+s d d".
// All bear one time, so that a slow machine cannot part the two of a pair.
func (b *tab) press(keys string) {
	b.t.Helper()
	now := time.Now()
	for name := range strings.FieldsSeq(keys) {
		parts := strings.Split(name, "+")
		var modifiers int64
		for _, part := range parts[:len(parts)-1] {
			modifiers |= map[string]int64{"Alt": 1, "Ctrl": 2, "Shift": 8}[part]
		}
		key := parts[len(parts)-1]
		b.key(key, map[string]string{"Enter": "\r"}[name], modifiers, now)
	}
}

func (b *tab) key(key, text string, modifiers int64, at time.Time) {
	b.t.Helper()
	virtual := map[string]int64{"Backspace": 8, "Tab": 9, "Enter": 13, "Escape": 27, "End": 35, "Home": 36, "ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40, "a": 65, "z": 90}[key]
	event := input.DispatchKeyEventParams{Type: "keyDown", Key: key, Text: text, Modifiers: modifiers, WindowsVirtualKeyCode: virtual}
	event.Timestamp = input.TimeSinceEpoch(at.UnixMilli()) / 1000
	_, err := chromedp.Call(b.ctx, input.DispatchKeyEvent, event)
	b.check(err)
	event.Type = "keyUp"
	_, err = chromedp.Call(b.ctx, input.DispatchKeyEvent, event)
	b.check(err)
}

// resize gives the page a window of some width.
func (b *tab) resize(width int64) {
	b.t.Helper()
	b.do(chromedp.EmulateViewport(width, 900))
	b.wait("innerWidth", width)
}

var pictures = flag.String("pictures", "", "a folder in which tests save pictures of the page")

// look saves the page as it is now, light and dark, wide and narrow, if the test was asked for pictures.
func (b *tab) look(name string) {
	b.t.Helper()
	if *pictures == "" {
		return
	}
	was := int64(b.eval("innerWidth").(float64))
	for _, width := range []int64{was, 420} {
		b.resize(width)
		for _, theme := range []string{"light", "dark"} {
			b.screenshot(filepath.Join(*pictures, fmt.Sprintf("%s-%d-%s.png", name, width, theme)))
			b.eval(`import("./walkbook/assets/lib/theme.js").then((theme) => theme.toggleTheme())`)
		}
	}
	b.resize(was)
}

func (b *tab) screenshot(file string) {
	b.t.Helper()
	b.eval(`new Promise((resolve) => setTimeout(resolve, 700))`) // for whatever fades in
	picture, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
	b.check(err)
	b.check(os.WriteFile(file, picture, 0o666))
}

// command runs a command from the menu.
func (b *tab) command(name string) {
	b.t.Helper()
	b.press("Ctrl+k")
	b.write(name)
	b.press("Enter")
	b.wait(`all("dialog.menu").length`, 0)
}

// agree presses Enter in the dialog that is about to open.
func (b *tab) agree() {
	b.t.Helper()
	b.wait(`all("dialog[open]").length`, 1)
	b.press("Enter")
	b.wait(`all("dialog").length`, 0)
}

// retype replaces the text of the current cell.
func (b *tab) retype(text string) {
	b.t.Helper()
	b.press("Escape Escape Enter Ctrl+a")
	b.write(text)
}
