package btdw

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Named returns the same scores under a name, which heads them wherever they are shown, and names their column
// in [SideBySide], [Graph.WithAttributes] and [Graph.Save].
func (s *Scores) Named(name string) *Scores {
	named := *s
	named.info.Name = name
	return &named
}

// columnName returns the name given to s, or else its measure, as in "katz" or "log_exp".
func (s *Scores) columnName() string {
	if s.info.Name != "" {
		return s.info.Name
	}
	name := strings.ToLower(strings.ReplaceAll(cmp.Or(s.info.Measure, "score"), " ", "_"))
	if s.info.Log {
		return "log_" + name
	}
	return name
}

// columns returns the scores under their name, and the standard errors of an estimate.
func (s *Scores) columns() []Column {
	columns := []Column{{name: s.columnName(), numbers: s.values, ties: new(s.ties())}}
	if s.stdErr != nil {
		columns = append(columns, Column{name: s.columnName() + stdErrSuffix, numbers: s.stdErr})
	}
	return columns
}

// namedNotes returns the notes for a table that holds other scores too.
func (s *Scores) namedNotes() []string {
	var notes []string
	for _, note := range s.info.Notes {
		notes = append(notes, s.columnName()+": "+note)
	}
	return notes
}

func (s *Scores) asTable() *Table { return SideBySide(s) }

const stdErrSuffix = "_std_err"

// namedApart returns the list, with a name for each of its scores that would share one with another.
// The name adds what differs, as in "katz θ=0.5", or failing that a number, as in "katz (2)".
func namedApart[T any](list []T) []T {
	alike := map[string][]*Scores{}
	for _, item := range list {
		if s, ok := any(item).(*Scores); ok && s != nil {
			alike[s.columnName()] = append(alike[s.columnName()], s)
		}
	}
	list = slices.Clone(list)
	taken := map[string]bool{}
	for i, item := range list {
		s, ok := any(item).(*Scores)
		if !ok || s == nil {
			continue
		}
		base := strings.TrimSpace(s.columnName() + " " + s.differenceFrom(alike[s.columnName()]))
		name := base
		for copies := 2; taken[name]; copies++ {
			name = fmt.Sprintf("%s (%d)", base, copies)
		}
		taken[name] = true
		list[i] = any(s.Named(name)).(T)
	}
	return list
}

// differenceFrom returns the parameters that set s apart within a group that includes it, as in "α=0.1 arriving".
// Where θ alone tells all apart, α is left out: as a fraction of the radius, it would differ in ten figures.
func (s *Scores) differenceFrom(group []*Scores) string {
	thetas := map[string]bool{}
	for _, other := range group {
		thetas[other.thetaParameter()] = true
	}
	thetaSuffices := len(thetas) == len(group) && !thetas[""]
	var differing []string
	for _, p := range s.parameters() {
		lacks := func(other *Scores) bool { return !slices.Contains(other.parameters(), p) }
		needless := thetaSuffices && strings.HasPrefix(p, "α=")
		if !needless && slices.ContainsFunc(group, lacks) {
			differing = append(differing, p)
		}
	}
	return strings.Join(differing, " ")
}

// parameters returns a list such as "α=0.2", "θ=0.5", "arriving".
func (s *Scores) parameters() []string {
	return strings.Split(strings.ReplaceAll(s.info.Parameters, " = ", "="), ", ")
}

func (s *Scores) thetaParameter() string {
	for _, p := range s.parameters() {
		if strings.HasPrefix(p, "θ=") {
			return p
		}
	}
	return ""
}
