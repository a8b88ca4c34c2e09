package render

import (
	"regexp"
	"strings"
	"sync"

	"github.com/microcosm-cc/bluemonday"
	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// sanitise returns the safe part of a fragment, with every element closed, so that it cannot reach outside its place.
func sanitise(fragment string) string {
	within := &html.Node{Type: html.ElementNode, Data: "div", DataAtom: atom.Div}
	nodes, err := html.ParseFragment(strings.NewReader(policy().Sanitize(fragment)), within)
	if err != nil { // nested too deeply
		return preformatted(fragment)
	}
	var out strings.Builder
	for _, node := range nodes {
		if err := html.Render(&out, node); err != nil {
			return preformatted(fragment)
		}
	}
	return out.String()
}

var policy = sync.OnceValue(func() *bluemonday.Policy {
	p := bluemonday.NewPolicy()
	allowText(p)
	allowAddresses(p)
	allowStyles(p)
	allowMathML(p)
	return p
})

func allowText(p *bluemonday.Policy) {
	p.AllowNoAttrs().OnElements(strings.Fields(`abbr b blockquote br caption center cite code col colgroup dd del details div dl dt
		em figcaption figure h1 h2 h3 h4 h5 h6 hr i ins kbd li mark meter ol p pre progress q s samp small span strong
		sub summary sup table tbody td tfoot th thead tr u ul var`)...)
	number := regexp.MustCompile(`^-?[0-9.]+(e[-+]?[0-9]+)?(%|px)?$`)
	p.AllowAttrs("title", "aria-label").Globally()
	p.AllowAttrs("class").Matching(regexp.MustCompile(`^(wb-[a-z0-9-]+ ?)+$`)).Globally()
	p.AllowAttrs("align").Matching(regexp.MustCompile(`^(left|center|right)$`)).OnElements("td", "th", "tr", "p", "div", "img")
	p.AllowAttrs("colspan", "rowspan").Matching(number).OnElements("td", "th")
	p.AllowAttrs("scope").Matching(regexp.MustCompile(`^(row|col)(group)?$`)).OnElements("th")
	p.AllowAttrs("aria-rowcount").Matching(number).OnElements("table")
	p.AllowAttrs("start").Matching(number).OnElements("ol")
	p.AllowAttrs("value", "min", "max").Matching(number).OnElements("progress", "meter")
	p.AllowAttrs("width", "height").Matching(number).OnElements("img")
	p.AllowAttrs("alt").OnElements("img")
	p.AllowAttrs("open").OnElements("details")
	p.SkipElementsContent("svg", "template", "textarea", "select")
}

// allowAddresses lets links lead to http, https, mailto and relative addresses, and pictures come from data as well.
func allowAddresses(p *bluemonday.Policy) {
	p.AllowAttrs("href").Matching(regexp.MustCompile(`^(?i:https?:|mailto:)|^[^:/?#]*([/?#]|$)`)).OnElements("a")
	p.AllowAttrs("src").OnElements("img")
	p.AllowURLSchemes("http", "https", "mailto")
	p.AllowRelativeURLs(true)
	p.AllowDataURIImages()
	p.RequireNoReferrerOnFullyQualifiedLinks(true)
	p.AddTargetBlankToFullyQualifiedLinks(true)
}

// allowStyles keeps the styles that neither fetch anything nor move an element out of its output.
func allowStyles(p *bluemonday.Policy) {
	value := regexp.MustCompile(`^[-+\w\s#%.,'"/()]*$`)
	call := regexp.MustCompile(`[-\w]*\(`)
	p.AllowStyles(strings.Fields(`text-align vertical-align color background background-color background-image
		background-size background-repeat background-position width height min-width max-width max-height
		margin margin-top margin-right margin-bottom margin-left padding padding-top padding-right padding-bottom padding-left
		border border-top border-right border-bottom border-left border-radius border-collapse
		font-family font-size font-style font-weight font-variant-numeric line-height text-decoration white-space
		caption-side opacity display gap overflow overflow-x overflow-y`)...).MatchingHandler(func(v string) bool {
		for _, name := range call.FindAllString(v, -1) {
			if !strings.Contains(" rgb( rgba( hsl( hsla( calc( linear-gradient( ", " "+name+" ") {
				return false
			}
		}
		return value.MatchString(v)
	}).Globally()
}

func allowMathML(p *bluemonday.Policy) {
	elements := strings.Fields(`math merror mfrac mi mn mo mover mpadded mphantom mroot mrow mspace msqrt mstyle
		msub msubsup msup mtable mtd mtext mtr munder munderover`)
	p.AllowNoAttrs().OnElements(elements...)
	p.AllowAttrs(strings.Fields(`accent depth display displaystyle form linethickness lspace mathcolor mathvariant maxsize minsize
		movablelimits rspace scriptlevel stretchy symmetric width`)...).Matching(regexp.MustCompile(`^[-\w.#]+$`)).OnElements(elements...)
	p.SkipElementsContent("annotation", "annotation-xml")
}
