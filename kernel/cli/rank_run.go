package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/internal/advice"
)

func (f *rankFlags) run(ctx context.Context, cmd *cobra.Command, file string, opts []btdw.Option) error {
	messages := newStatus(cmd.ErrOrStderr(), f.quiet)
	defer messages.eraseBar()
	ctx = advice.WithSpelling(btdw.WithProgress(ctx, messages.progress), asFlag)
	opts = append(opts, btdw.WithContext(ctx))
	rank := f.rankGraph
	if f.every != "" {
		rank = f.rankTimeline
	}
	r, err := rank(ctx, cmd, file, opts, messages)
	if err != nil {
		return err
	}
	messages.eraseBar()
	if err := rankWriters[f.format](cmd.OutOrStdout(), r); err != nil {
		return err
	}
	for _, note := range r.rows.Notes() {
		messages.warn(note)
	}
	return nil
}

func (f *rankFlags) rankGraph(ctx context.Context, cmd *cobra.Command, file string, opts []btdw.Option, messages *status) (ranking, error) {
	g, err := readInput(ctx, func() (*btdw.Graph, error) {
		if file == "-" {
			return btdw.Read(cmd.InOrStdin(), opts...)
		}
		return btdw.Load(file, opts...)
	})
	if err != nil {
		return ranking{}, err
	}
	messages.say(g.String())
	s := f.subjectOf(g)
	if err := f.settleParameters(ctx, s.graph, s.walks.Radius, messages); err != nil {
		return ranking{}, err
	}
	if f.measure.scores != nil {
		scores, err := f.measure.scores(ctx, s)
		return f.topOf(g.Summary(), scores, err)
	}
	heading, rows, err := f.measure.table(ctx, s)
	if err != nil {
		return ranking{}, err
	}
	if f.top > 0 && f.top < rows.NumRows() {
		heading += fmt.Sprintf(": the first %d of %d rows", f.top, rows.NumRows())
		rows = rows.Head(f.top)
	}
	return ranking{f, g.Summary(), heading, rows}, rows.Err()
}

func (f *rankFlags) rankTimeline(ctx context.Context, cmd *cobra.Command, file string, opts []btdw.Option, messages *status) (ranking, error) {
	t, err := readInput(ctx, func() (*btdw.Timeline, error) {
		if file == "-" {
			return btdw.ReadTimeline(cmd.InOrStdin(), f.every, opts...)
		}
		return btdw.LoadTimeline(file, f.every, opts...)
	})
	if err != nil {
		return ranking{}, err
	}
	messages.say(t.String())
	summary, w := t.Union().Summary(), t.Walks(f.theta)
	summary.Notes = strings.Split(t.String(), "\n  ")[1:]
	if err := f.settleParameters(ctx, f.subjectOf(t.Union()).graph, w.Radius, messages); err != nil {
		return ranking{}, err
	}
	if !f.each {
		scores, err := w.Katz(ctx, f.alpha, f.withDirection()...)
		return f.topOf(summary, scores, err)
	}
	rows, err := t.Each(ctx, func(g *btdw.Graph) (*btdw.Scores, error) { return f.measure.scores(ctx, f.subjectOf(g)) })
	if err != nil {
		return ranking{}, err
	}
	heading := f.measure.name + " in each snapshot"
	if f.top > 0 {
		heading += fmt.Sprintf(", down to rank %d", f.top)
		ranks, _ := rows.Numbers("rank") // every table of scores has them
		rows = rows.Filter(func(row int) bool { return ranks[row] <= float64(f.top) })
	}
	rows = rows.Sort("rank", false).Sort("time", false)
	return ranking{f, summary, heading, rows}, rows.Err()
}

func (f *rankFlags) subjectOf(g *btdw.Graph) subject {
	s := subject{rankFlags: f, asRead: g, graph: g}
	if f.arriving {
		s.graph = g.Reverse()
	}
	s.walks = s.graph.Walks(f.theta)
	return s
}

// topOf returns the ranking of some scores, or their error.
func (f *rankFlags) topOf(g btdw.Summary, scores *btdw.Scores, err error) (ranking, error) {
	if err != nil {
		return ranking{}, err
	}
	info, count := scores.Info(), scores.Len()
	heading := info.Measure
	if info.Parameters != "" {
		heading += " (" + info.Parameters + ")"
	}
	if f.top > 0 && f.top < count {
		heading += fmt.Sprintf(": the top %d of %d nodes", f.top, count)
		count = f.top
	}
	return ranking{f, g, heading, scores.Top(count)}, nil
}

// settleParameters chooses α if need be, and says what the scores will count.
func (f *rankFlags) settleParameters(ctx context.Context, g *btdw.Graph, radius func(context.Context) (float64, error), messages *status) error {
	m := f.measure
	if g.IsDirected() && !f.arriving && m.takes("arriving") && !m.takes("damping") {
		messages.say("Scores count the walks that leave each node; --arriving counts those that arrive.")
	}
	switch {
	case m.takes("alpha"):
		reason, err := f.chooseAlpha(ctx, g, radius)
		if err != nil {
			return err
		}
		messages.say(fmt.Sprintf("Using θ = %v and α = %v%s.", f.theta, f.alpha, reason))
	case m.takes("length"):
		messages.say(fmt.Sprintf("Using θ = %v and walks of length %d.", f.theta, f.length))
	case m.takes("damping"):
		messages.say(fmt.Sprintf("Using θ = %v and a damping of %v; --theta 1 gives ordinary PageRank.", f.theta, f.damping))
	case m.takes("theta"):
		messages.say(fmt.Sprintf("Using θ = %v.", f.theta))
	case m.name == "degree" && g.IsWeighted():
		messages.warn("A degree counts edges, whatever they weigh; --measure strength adds up their weights.")
	}
	return nil
}

// chooseAlpha sets α unless it was given, and returns how, as the end of a sentence.
// A default has three figures, so that giving it back with --alpha repeats the ranking.
func (f *rankFlags) chooseAlpha(ctx context.Context, g *btdw.Graph, radiusOf func(context.Context) (float64, error)) (reason string, err error) {
	const share = 0.85
	given := f.set.Changed("of-radius")
	if f.set.Changed("alpha") {
		return "", nil
	} else if !f.measure.resolvent && !given {
		f.alpha = 1
		return "", nil
	}
	radius, err := radiusOf(ctx)
	switch endless := math.IsInf(radius, 1); {
	case err != nil:
		return "", err
	case given && endless:
		return "", errors.New("walks die out on this graph, so its radius is infinite and --of-radius means nothing; give any --alpha")
	case given:
		f.alpha = f.fraction * radius
		return fmt.Sprintf(", which is %v of the radius of convergence, %.7g", f.fraction, radius), nil
	case endless:
		f.alpha = share / max(slices.Max(g.Degrees().Values()), 1)
		reason = fmt.Sprintf(", about %v over the highest degree; walks die out on this graph, so any --alpha converges", share)
	default:
		f.alpha = share * radius
		reason = fmt.Sprintf(", about %v of the radius of convergence, %.7g; --theta and --alpha set others", share, radius)
	}
	f.alpha, err = strconv.ParseFloat(strconv.FormatFloat(f.alpha, 'g', 3, 64), 64)
	return reason, err
}
