package page

import (
	"fmt"
	"testing"
)

func TestCellKeys(t *testing.T) {
	s := serve(t)
	b := s.openNotebook("a", "b", "c")
	for _, step := range []struct {
		keys string
		want []string
	}{
		{"j d d", []string{"a", "c"}},
		{"z", []string{"a", "b", "c"}},
		{"Ctrl+Shift+ArrowDown", []string{"a", "c", "b"}},
		{"Shift+k x Home Shift+v", []string{"c", "b", "a"}},
		{"Shift+m", []string{"c\n\nb", "a"}},
		{"Enter Ctrl+Home ArrowDown Ctrl+Shift+-", []string{"c", "b", "a"}},
		{"Escape a End b", []string{"c", "", "b", "a", ""}},
		{"Ctrl+a d d", []string{""}},
		{"z z z", []string{"c", "b", "a"}},
		{"Shift+z", []string{"c", "", "b", "a"}},
	} {
		b.press(step.keys)
		eventually(t, "after "+step.keys, func() any { return b.eval("sources()") }, step.want)
	}
	b.press("2 Enter Ctrl+End")
	b.write(`On $\theta$`)
	b.press("Shift+Enter")
	b.waitTexts(".rendered h2 math", "θ")
	b.waitTexts(".contents button", "On θ")
	s.waitSaved("book.ipynb", "c", `## On $\theta$`, "b", "a")
}

func TestEditor(t *testing.T) {
	b := serve(t).openNotebook("")
	b.write(`if x:="😀";true {`)
	b.press("Enter")
	b.write(`\theta`)
	b.press("Tab")
	b.write(":=1")
	b.press("Enter")
	b.write("}")
	const typed = "if x:=\"😀\";true {\n\tθ:=1\n}"
	b.wait("sources()[0]", typed)
	b.waitTexts(".painted span:not(.paired)", "if", `"😀"`, "true", "1")

	b.press("Alt+Shift+f")
	b.wait("sources()[0]", "if x := \"😀\"; true {\n\tθ := 1\n}")
	b.press("Ctrl+z")
	b.wait("sources()[0]", typed)
	b.press("Ctrl+a Ctrl+/")
	b.wait("sources()[0]", "// if x:=\"😀\";true {\n// \tθ:=1\n// }")

	b.retype(`_ = "😀"; strings.`)
	b.wait(`texts(".completions:not([hidden]) .match").includes("Builder")`, true)
	b.write("Repl")
	b.waitTexts(".completions .match", "Replace", "ReplaceAll", "Replacer")
	b.press("ArrowDown Enter")
	b.write("(")
	b.wait("sources()[0]", `_ = "😀"; strings.ReplaceAll()`)
	b.wait(`texts(".tip:not([hidden])")[0]?.includes("new string) string")`, true)

	b.retype(`_ = "é😀" + missing`)
	b.press("Ctrl+Enter")
	b.waitTexts(".fault", "missing")
	b.press("Enter")
	b.write("x")
	b.waitTexts(".fault")
}

func TestEachCellHasItsOwnHistory(t *testing.T) {
	b := serve(t).openNotebook("", "")
	b.press("Enter")
	b.write("alpha:=one")
	b.press("ArrowDown")
	b.write("beta + two")
	b.press("Backspace Backspace ArrowUp")
	for _, step := range []struct {
		keys string
		want []string
	}{
		{"Ctrl+z", []string{"alpha", "beta + t"}},
		{"Ctrl+z Ctrl+z Ctrl+z", []string{"", "beta + t"}},
		{"Ctrl+Shift+z Ctrl+y", []string{"alpha:=one", "beta + t"}},
		{"ArrowDown Ctrl+z", []string{"alpha:=one", "beta + two"}},
		{"Ctrl+z", []string{"alpha:=one", "beta"}},
		{"Escape Home Alt+Shift+f", []string{"alpha := one", "beta"}}, // which makes the cell a new editor
		{"Enter Ctrl+z", []string{"alpha:=one", "beta"}},
		{"Ctrl+z", []string{"alpha", "beta"}},
	} {
		b.press(step.keys)
		eventually(t, "after "+step.keys, func() any { return b.eval("sources()") }, step.want)
	}
	b.waitSaved("book.ipynb", "alpha", "beta")
}

func TestBracketsQuotesAndLines(t *testing.T) {
	b := serve(t).openNotebook("")
	b.press("Enter")
	// Each case starts from a text whose selection is between two bars, or whose caret is at one.
	for _, c := range []struct{ start, typed, keys, want string }{
		{"|", `f([]int{1}, "a`, "", `f([]int{1}, "a|")`},
		{"|", `f("(\"", ')')`, "", `f("(\"", ')')|`},
		{"|x", "(", "", "(|x"},
		{"f(g(x|)", ")", "", "f(g(x)|)"},
		{"f|)", "(", "", "f(|)"},
		{"// it|", "'s (", "", "// it's (|"},
		{"a + |b|", `("`, "", `a + ("|b|")`},
		{"|", `["`, "Backspace Backspace", "|"},
		{"|", "for {", "Enter", "for {\n\t|\n}"},
		{"for {\n\t{\n\t\t|\n}", "}", "", "for {\n\t{\n\t}|\n}"},
		{"a\nb|b\nc", "", "Alt+ArrowUp Alt+ArrowUp", "b|b\na\nc"},
		{"|a\nb|\nc", "", "Alt+ArrowDown Alt+ArrowDown", "c\n|a\nb|"},
		{"a|\nb", "", "Alt+Shift+ArrowDown", "a\na|\nb"},
		{"a\nb|", "", "Alt+Shift+ArrowUp", "a\nb|\nb"},
	} {
		b.eval(fmt.Sprintf(`((e, [before, selected, after]) => {
			e.value = before + selected + (after ?? "");
			e.dispatchEvent(new Event("input"));
			e.setSelectionRange(before.length, before.length + (after === undefined ? 0 : selected.length));
		})(document.activeElement, %q.split("|"))`, c.start))
		b.write(c.typed)
		b.press(c.keys)
		b.wait(`(({ value: v, selectionStart: i, selectionEnd: j }) => v.slice(0, i) + "|" + (i < j ? v.slice(i, j) + "|" : "") + v.slice(j))(document.activeElement)`, c.want)
	}
	b.retype(`f(a[1], ")")`)
	b.wait(`all(".paired").map((e) => e.previousSibling.textContent + e.textContent)`, []string{"f(", `")")`})
	b.press("Backspace Home ArrowRight")
	b.waitTexts(".unpaired", "(")
}

func TestCompletionInStrings(t *testing.T) {
	s := serve(t)
	s.writeFile("my edges.csv", "from,to\nOxford Circus,Oval\nOval,Bank\n")
	b := s.openNotebook("")
	b.write(`g := must(btdw.Load("my `)
	b.press("Tab")
	b.wait("sources()[0]", `g := must(btdw.Load("my edges.csv"))`)
	b.press("Shift+Enter")
	b.waitStates("ran new")
	b.waitReady()
	b.write(`g.Neighbors("`)
	b.waitTexts(".completions:not([hidden]) .match", "Bank", "Oval", "Oxford Circus")
	b.look("completion")
	b.write("ox")
	b.waitTexts(".completions:not([hidden]) .match", "Oxford Circus")
	b.press("Enter")
	b.write(`")`)
	b.wait("sources()[1]", `g.Neighbors("Oxford Circus")`)
}

func TestNarrowWindows(t *testing.T) {
	s := serve(t)
	s.writeNotebook("a notebook with a long name.ipynb", code("aVariableWithALongName := 1", "aVariableWithALongName", "btdw.London().Degrees()")...)
	b := s.open("open=a notebook with a long name.ipynb")
	b.press("Ctrl+Shift+Enter")
	b.waitStates("ran ran ran")
	b.retype("aVariableWithALongName := 2")
	b.press("Ctrl+Enter")
	b.waitTexts(".run-stale:not([hidden])", "1 stale cell")
	const faults = `(() => {
		const box = (e) => e.getBoundingClientRect(), shown = (s) => all(s).filter((e) => e.checkVisibility());
		const overlap = (a, b) => Math.min(a.right, b.right) > Math.max(a.left, b.left) + 1 && Math.min(a.bottom, b.bottom) > Math.max(a.top, b.top) + 1;
		const parts = shown(".where, .tools button, .states button, .panel, .cell");
		return [
			...parts.filter((e) => box(e).left < 0 || box(e).right > document.documentElement.clientWidth),
			...parts.filter((e) => parts.some((other) => other !== e && overlap(box(e), box(other)))),
		].map((e) => e.title || e.className);
	})()`
	for _, width := range []int64{890, 750, 600, 420, 340} {
		b.resize(width)
		b.wait(`all(".panel")[0].hidden`, true)
		b.wait(faults, []string{})
		b.click(`[data-command="Show or hide the side panel"]`)
		b.wait(`all(".variable .name")[0].checkVisibility()`, true)
		b.wait(faults, []string{})
		if width == 750 {
			b.look("narrow")
		}
		b.press("Ctrl+b")
	}
	b.resize(1300)
	b.wait(`all(".panel")[0].hidden`, false)
}

func TestAFailureDropsTheQueue(t *testing.T) {
	b := serve(t).openNotebook("1", `panic("no")`, "3")
	b.press("Ctrl+Shift+Enter")
	b.waitStates("ran ran new")
	b.wait(`all(".cell.selected .wb-error").length`, 1)
	b.command("Restart and run all")
	b.agree()
	b.waitTexts(".prompt", "[1]", "[2]", "[ ]")
	b.waitStates("ran ran new")
}

func TestFiveHundredCells(t *testing.T) {
	var sources, outputs []string
	for i := range 500 {
		sources, outputs = append(sources, fmt.Sprintf("%d * 2", i)), append(outputs, fmt.Sprint(i*2))
	}
	b := serve(t).openNotebook(sources...)
	b.press("Ctrl+Shift+Enter")
	b.waitTexts(".wb-output", outputs...)
	b.press("End")
	b.wait(`(r => r.top > 0 && r.bottom < innerHeight)(all(".cell").at(-1).getBoundingClientRect())`, true)
}
