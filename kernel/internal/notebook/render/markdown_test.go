package render

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"
)

// elements parses a page as a browser would, and returns its elements of one name, or all of them for "".
func elements(t *testing.T, page, name string) []*html.Node {
	t.Helper()
	doc, err := html.Parse(strings.NewReader(page))
	if err != nil {
		t.Fatal(err)
	}
	var found []*html.Node
	for n := range doc.Descendants() {
		if n.Type == html.ElementNode && (name == "" || n.Data == name) {
			found = append(found, n)
		}
	}
	return found
}

// reading returns the text under a node, with each formula in ‹ ›.
func reading(n *html.Node) string {
	if n.Type == html.TextNode {
		return n.Data
	}
	var text string
	for child := range n.ChildNodes() {
		text += reading(child)
	}
	if n.Data == "math" {
		return "‹" + text + "›"
	}
	return text
}

func TestFormulasInMarkdown(t *testing.T) {
	for source, want := range map[string]string{
		`$a_1 * b_2$ and $c*d$`:                     "‹a1∗b2› and ‹c∗d›",
		`**$a$**, *$b$.* $c$; d`:                    "‹a›, ‹b›. ‹c›; d",
		`\(a\) or $ b $`:                            "‹a› or ‹b›",
		"$$\na\n- b\n=\nc\n$$":                      "‹a−b=c›",
		`\[a^2\] but \[1\]`:                         "‹a2› but [1]",
		"\\begin{align}a\\\\\nb\\end{align}":        "‹ab›",
		"> $$\n> a\n> $$":                           "‹a›",
		`$\text{if $a$}$`:                           "‹if a›",
		"| x |\n|---|\n| $|a|$ |":                   "x ‹|a|›",
		"## The $\\theta$ axis":                     "The ‹θ› axis",
		`It costs $5 or $6, or $7-$8.`:              "It costs $5 or $6, or $7-$8.",
		`\$a\$ and $b$`:                             "$a$ and ‹b›",
		"`$a` and `$b$` and $c$":                    "$a and $b$ and ‹c›",
		"```\n$a$\n\n$$b$$\n```":                    "$a$ $$b$$",
		"    $a_1$":                                 "$a_1$",
		"$a\n\nb$":                                  "$a b$",
		"- [x] done\n- [ ] not":                     "☑ done ☐ not",
		markStart + "0" + markEnd + " is only text": markStart + "0" + markEnd + " is only text",
	} {
		body := elements(t, Markdown(source, nil), "body")[0]
		if got := strings.Join(strings.Fields(reading(body)), " "); got != want {
			t.Errorf("%q reads %q, want %q", source, got, want)
		}
	}
}

func TestSanitiserKeeps(t *testing.T) {
	for _, fragment := range []string{
		`<table><caption>c</caption><thead><tr><th align="right" scope="col">a</th></tr></thead><tbody><tr><td colspan="2">1</td></tr></tbody></table>`,
		`<p><progress value="3" max="10"></progress> <progress></progress> x<sup>2</sup></p>`,
		`<details open=""><summary>a</summary><span style="color: rgb(1, 2, 3)">b</span></details>`,
		`<img src="data:image/png;base64,AAAA" alt="a" width="20"/>`,
		`<a href="other.ipynb">a</a><a href="#Top">b</a><a href="mailto:a@example.org">c</a>`,
	} {
		if got := HTML(fragment, nil); got != fragment {
			t.Errorf("got  %s\nwant %s", got, fragment)
		}
	}
}

var hostile = []string{
	`<script>alert(1)</script>`,
	`<img src=x onerror=alert(1)>`,
	`[a](javascript:alert(1)) <a href=" jAva&#09;script:alert(1)">b</a> <a href="data:image/svg+xml;base64,AAAA">c</a>`,
	`<a href="file:///etc/passwd">a</a> <a href="vscode://x">b</a>`,
	`<svg onload=alert(1)><script>alert(1)</script></svg>`,
	`<iframe srcdoc="<script>alert(1)</script>"></iframe><object data=x></object><embed src=x>`,
	`<math><mtext><table><mglyph><style><img src=x onerror=alert(1)>`,
	`<math href="javascript:alert(1)"><mi xlink:href="javascript:alert(1)">x</mi></math>`,
	`<form action=x><input name=a><button>go</button></form><base href=x><meta http-equiv=refresh content=0><link rel=stylesheet href=x>`,
	`<style>*{display:none}</style><p id=a class="top" style="position:fixed;background:url(x);background-image:image-set('x' 1x)">a`,
	`<p style="background:u\72l(x)">a</p>`,
	`$\text{</mtext><script>alert(1)</script>}$ <a title="$\text{"onclick="alert(1)}$">a</a>`,
	`</div></section></main><h1>a`,
	"```go\n\"</code><script>\"\n```",
}

// checkInert fails unless a browser would find nothing in the fragment that runs, submits, restyles the page or leaves its place.
func checkInert(t *testing.T, source, fragment string) {
	t.Helper()
	page := "<main>" + fragment + "<i></i></main>"
	if all := elements(t, page, "i"); all[len(all)-1].Parent.Data != "main" {
		t.Errorf("%q is left open: %s", source, fragment)
	}
	forbidden := strings.Fields("script style svg iframe object embed form input button base meta link mglyph template textarea noscript")
	for _, n := range elements(t, page, "") {
		if slices.Contains(forbidden, n.Data) {
			t.Errorf("%q keeps a <%s>: %s", source, n.Data, fragment)
		}
		for _, a := range n.Attr {
			value := strings.ToLower(strings.TrimSpace(a.Val))
			scheme, _, absolute := strings.Cut(value, ":")
			absolute = absolute && !strings.ContainsAny(scheme, "/?#")
			if strings.HasPrefix(a.Key, "on") || a.Key == "id" || a.Key == "class" && !strings.HasPrefix(value, "wb-") ||
				a.Key == "href" && absolute && scheme != "http" && scheme != "https" && scheme != "mailto" ||
				a.Key == "style" && (strings.Contains(value, "url(") || strings.Contains(value, "image-set(") || strings.Contains(value, "position: fixed")) {
				t.Errorf("%q keeps %s=%q", source, a.Key, a.Val)
			}
		}
	}
}

func FuzzSanitise(f *testing.F) {
	for _, source := range hostile {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		checkInert(t, source, Markdown(source, nil))
		checkInert(t, source, HTML(source, nil))
		checkInert(t, source, LaTeX(source))
	})
}

func TestHighlight(t *testing.T) {
	const code = "θ := must(g.len(\"é\", 1e3)) // if\r\nfor `a\r\nb` 'x"
	var got []string
	for _, span := range Highlight(code) {
		got = append(got, span.Kind+" "+code[span.Start:span.End])
	}
	want := []string{"builtin must", "call len", `string "é"`, "number 1e3", "comment // if\r", "keyword for", "string `a\r\nb`", "string 'x"}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func FuzzHighlight(f *testing.F) {
	f.Add("func f() { /* a\n*/ x := \"\\\" }\n//line a:1\n\xff\ufeff0x")
	f.Fuzz(func(t *testing.T, code string) {
		at := 0
		for _, span := range Highlight(code) {
			if span.Start < at || span.End <= span.Start || span.End > len(code) {
				t.Fatalf("%q has the span %v after %d", code, span, at)
			}
			at = span.End
		}
	})
}
