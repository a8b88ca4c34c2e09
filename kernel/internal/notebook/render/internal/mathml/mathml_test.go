package mathml

import (
	"encoding/xml"
	"strings"
	"testing"
)

type node struct {
	XMLName  xml.Name
	Attrs    []xml.Attr `xml:",any,attr"`
	Text     string     `xml:",chardata"`
	Children []node     `xml:",any"`
}

// String writes a tree without its rows, spaces and attributes, as in "mfrac(a; b+1)".
func (n node) String() string {
	parts := make([]string, len(n.Children))
	for i, child := range n.Children {
		parts[i] = child.String()
	}
	switch name := n.XMLName.Local; name {
	case "mi", "mn", "mo", "mtext":
		return strings.ReplaceAll(n.Text, "\u00a0", " ")
	case "math", "mrow", "mstyle", "mtd", "mspace", "mpadded":
		return strings.Join(parts, "")
	default:
		return name + "(" + strings.Join(parts, "; ") + ")"
	}
}

func parse(t *testing.T, tex string) node {
	t.Helper()
	var n node
	if err := xml.Unmarshal([]byte(Convert(tex, true)), &n); err != nil {
		t.Fatalf("%q gives %s: %v", tex, Convert(tex, true), err)
	}
	return n
}

func TestStructure(t *testing.T) {
	for tex, want := range map[string]string{
		`x^2`:                                    "msup(x; 2)",
		`x^23`:                                   "msup(x; 2)3",
		`x^{23}_i`:                               "msubsup(x; i; 23)",
		`12.5^2`:                                 "msup(12.5; 2)",
		`f''(x)`:                                 "f′′(x)",
		`A^\top`:                                 "msup(A; ⊤)",
		`\frac12 x`:                              "mfrac(1; 2)x",
		`\frac{a-b}{\sqrt{c}}`:                   "mfrac(a−b; msqrt(c))",
		`{a+1 \over b}`:                          "mfrac(a+1; b)",
		`\sqrt[3]{x}`:                            "mroot(x; 3)",
		`\binom nk`:                              "(mfrac(n; k))",
		`\sum_{k=0}^\infty \alpha^k q_k`:         "munderover(∑; k=0; ∞)msup(α; k)msub(q; k)",
		`\int_0^1 f`:                             "msubsup(∫; 0; 1)f",
		`\lim_{n\to\infty}\log n`:                "munder(lim; n→∞)logn",
		`\mathbf{1}\mathbb{R}\mathcal{L}`:        "𝟏ℝℒ",
		`\boldsymbol\theta {\bf x}y`:             "𝜽𝐱y",
		`\left(\frac ab\right.`:                  "(mfrac(a; b)",
		`\left\lVert x\right\rVert`:              "‖x‖",
		`\bigl\{x\bigr\}`:                        "{x}",
		`\hat x \not\in S`:                       "mover(x; ˆ)∈\u0338S",
		`\text{if $k<2$, 50\%}`:                  "if k<2, 50%",
		`a % remark` + "\n" + `+b`:               "a+b",
		`\underbrace{a+b}_{n}`:                   "munder(munder(a+b; ⏟); n)",
		`x=1\tag{2}\label{eq}`:                   "x=1(2)",
		`\operatorname{diag}(A)`:                 "diag(A)",
		`a\\b`:                                   "mtable(mtr(a); mtr(b))",
		`\begin{bmatrix}1&2\\3&4\\\end{bmatrix}`: "[mtable(mtr(1; 2); mtr(3; 4))]",
		`\begin{cases}1&x\\[2pt]0&y\end{cases}`:  "{mtable(mtr(1; x); mtr(0; y))",
		`\begin{array}{r|l}a&b\\[c,d]&e\end{array}`: "mtable(mtr(a; b); mtr([c,d]; e))",
		`\begin{align*}a&=b\\&\le c\end{align*}`:    "mtable(mtr(a; =b); mtr(; ≤c))",

		// What is wrong or unknown shows as such, and the rest survives.
		`a\frobnicate b`:    `amerror(\frobnicate)b`,
		`\frac{a}`:          "mfrac(a; merror(?))",
		`a}b`:               "amerror(})b",
		`{a`:                "merror({)a",
		`\left(a`:           `(amerror(\right?)`,
		`\begin{x}a\end{x}`: `merror(\begin{x})mtable(mtr(a))`,
		`\begin{matrix}a`:   `mtable(mtr(a))merror(\end{matrix}?)`,
		`\text{<script>}`:   "<script>",
		`\color{a"b}x`:      "x",
	} {
		if got := parse(t, tex).String(); got != want {
			t.Errorf("%s\n got %s\nwant %s", tex, got, want)
		}
	}
}

func TestSignsAreNotSpacedAsOperators(t *testing.T) {
	for tex, want := range map[string]int{`a-b`: 1, `-b`: 0, `a=-b`: 0, `(-b)-c`: 1, `x^{-1}`: 0, `x^*`: 0, `a\cdot-b`: 1} {
		if got := strings.Count(Convert(tex, false), binarySpace); got != want {
			t.Errorf("%s has %d binary operators, want %d", tex, got, want)
		}
	}
}

func TestLimitsShowTheSource(t *testing.T) {
	for _, tex := range []string{strings.Repeat("{", 5000), strings.Repeat(`\sqrt`, 1000), strings.Repeat("x", MaxLength+1)} {
		if got := parse(t, tex).String(); got != "merror("+tex+")" {
			t.Errorf("%.20s… gives %.40s…", tex, got)
		}
	}
}

// FuzzConvert checks that any input gives well-formed MathML, in which each element has as many children as it must.
func FuzzConvert(f *testing.F) {
	for _, seed := range []string{
		`\sum_{k=0}^\infty\limits \frac{\alpha^k}{k!} q_k'`, `\begin{array}{rl}a&b\\[1em]\end{array}`, `\left(\sqrt[n]x\middle|\right>`,
		`\text{a $b$}\not=\color{red}\tag1`, `\substack{a\\b}\over\displaystyle\big.`, `x^\label y_\hline`, `\`,
	} {
		f.Add(seed)
	}
	arity := map[string]int{"mfrac": 2, "mroot": 2, "msub": 2, "msup": 2, "munder": 2, "mover": 2, "msubsup": 3, "munderover": 3}
	f.Fuzz(func(t *testing.T, tex string) {
		if strings.ContainsFunc(tex, func(r rune) bool { return r < ' ' && r != '\n' || r == 0xFFFE || r == 0xFFFF }) {
			Convert(tex, true) // XML has no such characters, so only a crash can be seen
			return
		}
		var check func(node)
		check = func(n node) {
			if want, ok := arity[n.XMLName.Local]; ok && len(n.Children) != want || n.XMLName.Local[0] != 'm' {
				t.Fatalf("%q gives a <%s> with %d children", tex, n.XMLName.Local, len(n.Children))
			}
			for _, child := range n.Children {
				check(child)
			}
		}
		check(parse(t, tex))
	})
}
