package clients

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/walkbook/walkbook/internal/testenv"
)

var pictures = flag.String("pictures", "", "write screenshots of JupyterLab to this `folder`")

// A lab is JupyterLab in Chromium, with book.ipynb open.
type lab struct {
	home
	ctx context.Context
}

func (h home) openLab(flags ...string) lab {
	path := testenv.Program(h, "chromium", "chromium-browser", "google-chrome", "chrome")
	server := h.serveJupyter("jupyterlab", append(flags, "--LabApp.expose_app_in_browser=True", "--LabApp.extension_manager=readonly",
		"--LabApp.news_url=", "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate")...)
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.WindowSize(1200, 1300), chromedp.WSURLReadTimeout(patience))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium will not start as root with its sandbox
	}
	ctx, stop := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, _ = chromedp.NewContext(ctx)
	l := lab{h, ctx}
	h.Cleanup(func() {
		if h.Failed() {
			l.picture("failure")
		}
		_ = chromedp.Cancel(ctx)
		stop()
	})
	h.check(chromedp.Do(ctx))
	// JupyterLab's commands act on the notebook that has the focus.
	_, err := chromedp.Call(ctx, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true})
	h.check(err)
	h.check(chromedp.Do(ctx, chromedp.Navigate(server.URL+"lab/tree/book.ipynb?token="+server.Token)))
	l.waitForKernel()
	return l
}

func (l lab) eval(script string) string {
	const helpers = `const one = (s) => document.querySelector(s), book = [...jupyterapp.shell.widgets("main")].find((w) => w.sessionContext),
		kernel = book?.sessionContext?.session?.kernel;`
	ctx, cancel := context.WithTimeout(l.ctx, patience/3)
	defer cancel()
	text, err := chromedp.Run(ctx, chromedp.Evaluate[string]("(async () => {"+helpers+" return String(await ("+script+")) })()", chromedp.EvalAwaitPromise))
	if err != nil {
		return err.Error() // the page may be loading
	}
	return text
}

func (l lab) wait(script, want string) {
	l.Helper()
	l.eventually(script, func() string { return l.eval(script) }, want)
}

func (l lab) waitForKernel() {
	l.Helper()
	l.wait(`kernel.connectionStatus + " " + kernel.status + " " + !one("#jupyterlab-splash")`, "connected idle true")
}

func (l lab) command(name string) { l.eval(`void jupyterapp.commands.execute("` + name + `")`) }

// save saves the notebook, whose outputs must then hold a text. Jupyter writes in place, so the file is read only afterwards.
func (l lab) save(want string) {
	l.Helper()
	l.wait(`book.context.save().then(() => "saved")`, "saved")
	if got := shown(l.read("book.ipynb")); !strings.Contains(got, want) {
		l.Errorf("the saved notebook shows %q, want it to hold %q", got, want)
	}
}

func (l lab) picture(name string) {
	if *pictures != "" {
		ctx, cancel := context.WithTimeout(l.ctx, patience)
		defer cancel()
		png, err := chromedp.Run(ctx, chromedp.CaptureScreenshot())
		if err := errors.Join(err, os.WriteFile(filepath.Join(*pictures, name+".png"), png, 0o666)); err != nil {
			l.Error(err)
		}
	}
}

// mouse moves, presses or releases the mouse at a fraction of the way along the slider.
func (l lab) mouse(event input.DispatchMouseEventType, fraction float64) {
	l.Helper()
	var left, width, middle float64
	_, err := fmt.Sscan(l.eval(`((r) => [r.left, r.width, r.top + r.height / 2].join(" "))(one(".noUi-base").getBoundingClientRect())`), &left, &width, &middle)
	l.check(err)
	_, err = chromedp.Call(l.ctx, input.DispatchMouseEvent, input.DispatchMouseEventParams{
		Type: event, X: left + fraction*width, Y: middle, Button: "left", Buttons: 1, ClickCount: 1,
	})
	l.check(err)
}

func TestControlsInJupyterLab(t *testing.T) {
	h := newHome(t, "jupyterlab", "ipywidgets")
	h.write("book.ipynb", code(`g := btdw.London()
theta, top := display.Slider("θ, the weight of a backtrack", 0, 1, 0.5), display.Choice("show", "map", "table")
flag, note := display.Checkbox("fail", false), display.TextBox("note", "<b>plain</b>")
display.Live(func() any {
	fmt.Println("twice θ is", 2*theta.Value(), "and", note.Value())
	if flag.Value() {
		panic("as asked")
	}
	scores := must(g.Walks(theta.Value()).Katz(ctx, 0.2))
	if top.Value() == "table" {
		return scores
	}
	return chart.Network(g, scores)
}, theta, top, flag, note)`))
	l := h.openLab()
	const result = `one(".jupyter-widget-output, .widget-output").innerText`
	l.command("notebook:run-all-cells")
	l.wait(result, "twice θ is 1 and <b>plain</b>")

	// The drag must outlast a pause, in which the still form is updated.
	l.mouse("mousePressed", 0.5)
	l.mouse("mouseMoved", 1.1)
	l.wait(result, "twice θ is 2 ")
	l.wait(`JSON.stringify(book.model.toJSON())`, "backtrack = 1,")
	l.mouse("mouseMoved", -0.1)
	l.mouse("mouseReleased", -0.1)
	l.wait(result, "twice θ is 0 ")
	l.wait(`one(".jp-OutputArea img").naturalWidth > 0`, "true")
	l.wait(`JSON.stringify(book.model.toJSON())`, "backtrack = 0,")
	l.picture("map")
	l.save("backtrack = 0, show = map")

	l.wait(`book.model.dirty`, "false") // or JupyterLab would ask whether to leave the page
	l.eval(`window.stale = true, setTimeout(() => location.reload())`)
	l.wait(`!window.stale && one(".jp-Cell-outputArea").innerText`, "twice θ is 0 ")
	l.waitForKernel()
	l.eval(`((s) => { s.selectedIndex = 1; s.dispatchEvent(new Event("change", {bubbles: true})) })(one(".widget-dropdown select"))`)
	l.wait(`one(".jp-OutputArea table").innerText`, "King's Cross")
	l.picture("reloaded")
	l.eval(`one(".widget-checkbox input").click()`)
	l.wait(result, "panic: as asked")
	l.picture("error")
}

func TestKernelDeathThroughAGateway(t *testing.T) {
	h := newHome(t, "jupyterlab")
	h.write("book.ipynb", code(`fmt.Println("pid", os.Getpid()); time.Sleep(time.Hour)`), code(`6 * 7`))
	l := h.openLab(h.serveGateway()...)
	l.eval(`kernel.statusChanged.connect((_, status) => (window.restarts = (window.restarts ?? 0) + (status === "autorestarting")))`)
	l.command("notebook:run-all-cells")
	const output = `one(".jp-OutputArea-output").innerText`
	l.wait(output, "pid ")
	pid, err := strconv.Atoi(strings.Fields(l.eval(output))[1])
	h.check(err)
	process, err := os.FindProcess(pid)
	h.check(err)
	h.check(process.Kill())

	l.wait(`one(".jp-Dialog").innerText`, "Kernel Restarting")
	l.eval(`one(".jp-Dialog .jp-mod-accept").click()`)
	l.waitForKernel()
	for range 2 { // each of these would hear of the death again
		l.eval(`kernel.reconnect()`)
		l.wait(`kernel.requestExecute({code: "1"}).done.then((reply) => reply.content.status)`, "ok")
	}
	time.Sleep(time.Second)
	if restarts := l.eval("window.restarts"); restarts != "1" {
		t.Errorf("JupyterLab heard of %s restarts", restarts)
	}
	l.picture("gateway")
	l.save("KernelDied")
	if count := h.read("book.ipynb").Cells[1].ExecutionCount; count != nil {
		t.Errorf("the cell that was skipped has the count %d", *count)
	}
	h.run(h.python, "-c", "import json, nbformat; nbformat.validate(json.load(open('book.ipynb')))")
}
