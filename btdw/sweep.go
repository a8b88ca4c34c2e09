package btdw

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
)

// Steps returns n evenly spaced values, the ends included, for a sweep.
// They are rounded to 14 figures, so that Steps(0, 1, 11) holds 0.3 and not 0.30000000000000004.
func Steps(from, to float64, n int) []float64 {
	steps := make([]float64, max(0, n))
	for i := range steps {
		switch t := float64(i) / float64(n-1); i {
		case 0:
			steps[i] = from
		case n - 1:
			steps[i] = to
		default:
			steps[i], _ = strconv.ParseFloat(strconv.FormatFloat((1-t)*from+t*to, 'g', 14, 64), 64)
		}
	}
	return steps
}

// Against makes [Graph.Sweep] correlate the scores with a value for each node, in the order of Labels.
// Nodes whose value is NaN are left out of the correlation, and a note counts them.
func Against(values []float64) WalkOption {
	values = slices.Clone(values)
	return func(o *walkOptions) { o.given, o.against = o.given|againstOption, values }
}

// maxSweepPoints limits the rows of a sweep.
const maxSweepPoints = 1_000_000

// Sweep summarises Katz centrality at every α and θ. The table has a row for each pair, α changing fastest, and the columns
//
//	alpha, theta  as given
//	plain_alpha   α times the radius; only with OfRadius
//	radius        the radius of convergence at this θ
//	converges     1, or 0 if α is at or past the radius, which leaves the remaining cells missing
//	ipr           the scores' inverse participation ratio
//	tau           Kendall's τ-b between the scores and the values given with Against; only with that option
//	top           the node with the highest score; the first, if several tie
//	top_score     its score
//
// It takes [Against], and every option of [Walks.Katz] but [LogScale].
func (g *Graph) Sweep(ctx context.Context, alphas, thetas []float64, opts ...WalkOption) (*Table, error) {
	alphas, thetas, opts = slices.Clone(alphas), slices.Clone(thetas), slices.Clone(opts) // they may outlive a cancelled call
	s, err := unlessDone(ctx, g.NumNodes(), func() (*sweep, error) { return newSweep(ctx, g, alphas, thetas, opts) })
	if err != nil {
		return nil, err
	}
	// On a large graph each solve is parallel already, and one θ's scores take much memory.
	batch := 1
	if g.NumNodes()*len(alphas) > 1<<20 {
		batch = max(1, len(thetas))
	}
	points := make([]sweepPoint, len(alphas)*len(thetas))
	err = eachTask(ctx, "sweep", len(thetas), batch, func(ctx context.Context, t int) error {
		return s.fill(ctx, g.Walks(thetas[t]), points[t*len(alphas):(t+1)*len(alphas)])
	})
	if err != nil {
		return nil, err
	}
	return s.table(points), nil
}

// A sweep holds what the rows of a sweep have in common.
type sweep struct {
	alphas   []float64
	ofRadius bool
	katz     []WalkOption // the options to pass on
	known    []int        // the nodes that have a value to correlate with; nil without Against
	against  ranking      // of those values
	unknown  int          // the number of other nodes
}

type sweepPoint struct {
	alpha, theta, plainAlpha, radius float64
	converges, ipr, tau, topScore    float64
	top                              string
	notes                            []string
}

func newSweep(ctx context.Context, g *Graph, alphas, thetas []float64, opts []WalkOption) (*sweep, error) {
	o, err := g.walkOptions(ctx, "a sweep", opts, allOptions&^logOption|againstOption)
	for _, alpha := range alphas {
		err = cmp.Or(err, checkAlpha(alpha))
	}
	for _, theta := range thetas {
		err = cmp.Or(err, checkTheta(theta))
	}
	if err != nil {
		return nil, err
	}
	if size := len(alphas) * len(thetas); size > maxSweepPoints {
		return nil, &SizeError{What: "the number of points in a sweep", Size: size, Limit: maxSweepPoints, Advice: "take a coarser grid"}
	}
	s := &sweep{alphas: alphas, ofRadius: o.given&ofRadiusOption != 0}
	s.katz = append(opts, func(o *walkOptions) { o.given &^= againstOption | ofRadiusOption })
	if o.given&againstOption == 0 {
		return s, nil
	}
	if len(o.against) != g.NumNodes() {
		return nil, &ParameterError{Name: "the number of values in Against", Value: len(o.against),
			Want: fmt.Sprintf("%d, one for each node; Scores.Join puts a table in the nodes' order", g.NumNodes())}
	}
	s.known = slices.DeleteFunc(indices(g.NumNodes()), func(i int) bool { return math.IsNaN(o.against[i]) })
	if len(s.known) < 2 {
		return nil, &ParameterError{Name: "the number of values in Against that are not NaN", Value: len(s.known), Want: "at least 2"}
	}
	s.unknown = g.NumNodes() - len(s.known)
	s.against, err = rankVarying("Against", pickRows(o.against, s.known, 0))
	return s, err
}

// fill computes the points of one θ.
func (s *sweep) fill(ctx context.Context, w *Walks, points []sweepPoint) error {
	radius, err := w.Radius(ctx)
	if err != nil {
		return err
	}
	var inside []*sweepPoint
	for a, alpha := range s.alphas {
		p, nan := &points[a], math.NaN()
		*p = sweepPoint{alpha: alpha, theta: w.theta, plainAlpha: alpha, radius: radius, ipr: nan, tau: nan, topScore: nan}
		if s.ofRadius {
			p.plainAlpha *= radius
		}
		if s.ofRadius && math.IsInf(radius, 1) {
			p.plainAlpha, p.notes = nan, []string{"walks die out, so the radius is infinite and has no fractions"}
		} else if p.plainAlpha < radius {
			inside = append(inside, p)
		} else {
			p.notes = []string{pastRadius}
		}
	}
	for {
		alphas := make([]float64, len(inside))
		for i, p := range inside {
			alphas[i] = p.plainAlpha
		}
		all, err := w.KatzSweep(ctx, alphas, s.katz...)
		// Katz also refuses an α that is within rounding of the radius.
		if _, near := errors.AsType[*RadiusError](err); near && len(alphas) > 0 {
			last := slices.Index(alphas, slices.Max(alphas))
			inside[last].notes = []string{pastRadius}
			inside = slices.Delete(inside, last, last+1)
			continue
		}
		if err != nil {
			return err
		}
		_, err = unlessDone(ctx, w.g.NumNodes(), func() (any, error) {
			for i := 0; i < len(all) && ctx.Err() == nil; i++ {
				s.describe(inside[i], all[i])
			}
			return nil, ctx.Err()
		})
		return err
	}
}

const pastRadius = "α is at or past the radius, so there are no scores"

func (s *sweep) describe(p *sweepPoint, scores *Scores) {
	p.converges, p.ipr = 1, IPR(scores.values)
	p.top, p.topScore = scores.Best()
	if s.known != nil {
		if r := scores.ties().rank(pickRows(scores.values, s.known, 0), indices(len(s.known))); r.numGroups() > 1 {
			p.tau = kendall(r, s.against)
		} else {
			p.notes = append(p.notes, "all nodes score the same, so there is no τ")
		}
	}
	p.notes = append(p.notes, scores.info.Notes...)
}

func (s *sweep) table(points []sweepPoint) *Table {
	t := &Table{}
	numbers := func(name string, of func(p sweepPoint) float64) {
		cells := make([]float64, len(points))
		for i, p := range points {
			cells[i] = of(p)
		}
		t.columns = append(t.columns, Column{name: name, numbers: cells})
	}
	numbers("alpha", func(p sweepPoint) float64 { return p.alpha })
	numbers("theta", func(p sweepPoint) float64 { return p.theta })
	if s.ofRadius {
		numbers("plain_alpha", func(p sweepPoint) float64 { return p.plainAlpha })
	}
	numbers("radius", func(p sweepPoint) float64 { return p.radius })
	numbers("converges", func(p sweepPoint) float64 { return p.converges })
	numbers("ipr", func(p sweepPoint) float64 { return p.ipr })
	if s.known != nil {
		numbers("tau", func(p sweepPoint) float64 { return p.tau })
	}
	tops, notes := make([]string, len(points)), map[string]int{}
	for i, p := range points {
		tops[i] = p.top
		for _, note := range p.notes {
			notes[note]++
		}
	}
	t.columns = append(t.columns, Column{name: "top", text: tops})
	numbers("top_score", func(p sweepPoint) float64 { return p.topScore })

	for _, note := range slices.Sorted(maps.Keys(notes)) {
		t.notes = append(t.notes, fmt.Sprintf("At %d of the sweep's %s, %s.", notes[note], counted(len(points), "point"), note))
	}
	if s.unknown > 0 {
		t.notes = append(t.notes, fmt.Sprintf("τ leaves out %s with no value.", counted(s.unknown, "node")))
	}
	return t
}
