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
	b.waitTexts(".painted span", "if", `"😀"`, "true", "1")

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
	b.wait("sources()[0]", `_ = "😀"; strings.ReplaceAll(`)
	b.wait(`texts(".tip:not([hidden])")[0]?.includes("new string) string")`, true)

	b.retype(`_ = "é😀" + missing`)
	b.press("Ctrl+Enter")
	b.waitTexts(".fault", "missing")
	b.press("Enter")
	b.write("x")
	b.waitTexts(".fault")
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
