package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/walkbook/walkbook/btdw"
)

type rankFlags struct {
	fileFlags
	set                       *pflag.FlagSet
	measure, format           string
	alpha, fraction, theta    float64
	length, top               int
	arriving, logScale, quiet bool
}

// measures lists, for each measure, the flags that apply to it among those that do not always.
var measures = map[string][]string{
	"katz":        {"theta", "alpha", "of-radius", "log-scale"},
	"exp":         {"theta", "alpha", "of-radius", "log-scale"},
	"subgraph":    {"theta", "alpha", "of-radius", "log-scale"},
	"eigenvector": {"theta"},
	"walks":       {"theta", "length", "log-scale"},
	"degree":      {},
}

func rankCommand() *cobra.Command {
	var f rankFlags
	cmd := &cobra.Command{
		Use:   "rank FILE [flags]",
		Short: "Rank the nodes of a network",
		Long: `Rank the nodes of a network by backtrack-downweighted walks. FILE "-" is standard input.

FILE is an edge list or adjacency matrix (text or xlsx), Matrix Market, GraphML, GML, GEXF,
Pajek, DOT or node-link JSON, plain or compressed. With no flags the measure is Katz, at
θ = 0.5 and an α of about 0.85 of the radius of convergence.

The ranking goes to standard output. What was assumed about the file, and the α and θ
in use, go to standard error.

Exit codes: 0 success, 1 a bad file or no answer, 2 a bad command line, 130 interrupted.`,
		Example: `  walkbook rank edges.csv
  walkbook rank edges.csv --theta 0 --alpha 0.2 --top 5
  walkbook rank follows.txt.gz --directed --arriving --format csv > ranks.csv
  walkbook rank trips.xlsx --columns origin,destination --weight-column passengers
  walkbook rank karate.gml --measure eigenvector --format json`,
		DisableFlagsInUseLine: true,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("rank takes one file, and was given %d", len(args))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			opts, err := f.check()
			if err != nil {
				return usageError(err)
			}
			ctx, stop := untilSignal(cmd.Context())
			defer stop()
			if err = f.run(ctx, cmd, args[0], opts); err != nil && ctx.Err() != nil {
				return context.Cause(ctx)
			} else if err != nil {
				return errors.New(inFlags(strings.TrimPrefix(err.Error(), "btdw: ")))
			}
			return nil
		},
	}
	f.set = cmd.Flags()
	f.set.SortFlags = false
	f.set.StringVarP(&f.measure, "measure", "m", "katz", "the `measure`: katz, exp, subgraph, eigenvector, walks or degree")
	f.set.Float64VarP(&f.theta, "theta", "t", 0.5, "the `weight` θ of a backtrack, from 0 (nonbacktracking) to 1 (classical)")
	f.set.Float64VarP(&f.alpha, "alpha", "a", 0, "the `weight` α of a step (default: from the radius for katz, else 1)")
	f.set.Float64Var(&f.fraction, "of-radius", 0, "set α to this `fraction` of the radius of convergence")
	f.set.IntVar(&f.length, "length", 3, "the number of `steps`, for the measure walks")
	f.set.BoolVar(&f.arriving, "arriving", false, "count the walks that arrive at a node, as NetworkX and igraph do, not those that leave")
	f.set.BoolVar(&f.logScale, "log-scale", false, "give the natural logarithms of the scores, which cannot overflow")
	f.set.IntVarP(&f.top, "top", "k", 0, "list the first `k` nodes, or all if 0 (default: 20 in a table, else all)")
	f.set.StringVarP(&f.format, "format", "f", "table", "the `format` of the ranking: table, csv or json")
	f.set.BoolVarP(&f.quiet, "quiet", "q", false, "print no summary and no progress, only warnings about the scores")
	f.declare(f.set)
	return cmd
}

// check finds what is wrong with the flags before any file is read, and returns the options for reading.
func (f *rankFlags) check() ([]btdw.Option, error) {
	f.measure, f.format = strings.ToLower(f.measure), strings.ToLower(f.format)
	applicable, known := measures[f.measure]
	switch {
	case !known:
		return nil, fmt.Errorf("--measure %q is not known; choose katz, exp, subgraph, eigenvector, walks or degree", f.measure)
	case rankWriters[f.format] == nil:
		return nil, fmt.Errorf("--format %q is not known; choose table, csv or json (the format of the file is --input-format)", f.format)
	case !(f.theta >= 0 && f.theta <= 1):
		return nil, fmt.Errorf("--theta is %v, and must be from 0 to 1", f.theta)
	case !(f.alpha >= 0 && f.fraction >= 0) || math.IsInf(f.alpha+f.fraction, 0):
		return nil, errors.New("--alpha and --of-radius must be finite numbers of 0 or more")
	case f.set.Changed("alpha") && f.set.Changed("of-radius"):
		return nil, errors.New("--alpha and --of-radius both set α; give one")
	case f.measure == "katz" && f.fraction >= 1:
		return nil, fmt.Errorf("--of-radius is %v, and Katz converges only below 1", f.fraction)
	case f.top < 0 || f.length < 0:
		return nil, errors.New("--top and --length cannot be negative")
	}
	for _, name := range []string{"theta", "alpha", "of-radius", "length", "log-scale"} {
		if f.set.Changed(name) && !slices.Contains(applicable, name) {
			return nil, fmt.Errorf("--%s does not apply to the measure %s", name, f.measure)
		}
	}
	if !f.set.Changed("top") && f.format == "table" {
		f.top = 20
	}
	return f.options(f.set)
}

func (f *rankFlags) run(ctx context.Context, cmd *cobra.Command, file string, opts []btdw.Option) error {
	messages := newStatus(cmd.ErrOrStderr(), f.quiet)
	defer messages.eraseBar()
	ctx = btdw.WithProgress(ctx, messages.progress)
	g, err := readNetwork(ctx, file, cmd.InOrStdin(), opts)
	if err != nil {
		return err
	}
	messages.say(inFlags(g.String()))
	walked := g
	if f.arriving {
		walked = g.Reverse()
	} else if g.IsDirected() {
		messages.say("Scores count the walks that leave each node; --arriving counts those that arrive.")
	}
	scores, err := f.score(ctx, walked, messages)
	if err != nil {
		return err
	}
	if f.top == 0 {
		f.top = scores.Len()
	}
	top := scores.Top(f.top)
	messages.eraseBar()
	if err := rankWriters[f.format](cmd.OutOrStdout(), ranking{f, g, scores, top}); err != nil {
		return err
	}
	for _, note := range top.Notes() {
		messages.warn(inFlags(note))
	}
	return nil
}

// readNetwork returns as soon as ctx is done, even from a wait on a terminal or a pipe.
func readNetwork(ctx context.Context, file string, stdin io.Reader, opts []btdw.Option) (*btdw.Graph, error) {
	var g *btdw.Graph
	done := make(chan error, 1)
	go func() {
		var err error
		if opts = append(opts, btdw.WithContext(ctx)); file == "-" {
			g, err = btdw.Read(stdin, opts...)
		} else {
			g, err = btdw.Load(file, opts...)
		}
		done <- err
	}()
	select {
	case err := <-done:
		return g, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (f *rankFlags) score(ctx context.Context, g *btdw.Graph, messages *status) (*btdw.Scores, error) {
	w := g.Walks(f.theta)
	var opts []btdw.WalkOption
	if f.logScale {
		opts = append(opts, btdw.LogScale())
	}
	switch f.measure {
	case "degree":
		if g.IsWeighted() {
			messages.warn("A degree counts edges, whatever they weigh; --measure walks --length 1 adds up their weights.")
		}
		return g.Degrees(), nil
	case "eigenvector":
		messages.say(fmt.Sprintf("Using θ = %v.", f.theta))
		return w.Eigenvector(ctx)
	case "walks":
		messages.say(fmt.Sprintf("Using θ = %v and walks of length %d.", f.theta, f.length))
		return w.Totals(ctx, f.length, opts...)
	}
	reason, err := f.chooseAlpha(ctx, w)
	if err != nil {
		return nil, err
	}
	messages.say(fmt.Sprintf("Using θ = %v and α = %v%s.", f.theta, f.alpha, reason))
	switch f.measure {
	case "exp":
		return w.Exp(ctx, f.alpha, opts...)
	case "subgraph":
		return w.Subgraph(ctx, f.alpha, opts...)
	}
	return w.Katz(ctx, f.alpha, opts...)
}

// chooseAlpha sets α unless it was given, and returns how, as the end of a sentence.
// A default has three figures, so that giving it back with --alpha repeats the ranking.
func (f *rankFlags) chooseAlpha(ctx context.Context, w *btdw.Walks) (reason string, err error) {
	const share = 0.85
	given := f.set.Changed("of-radius")
	if f.set.Changed("alpha") {
		return "", nil
	} else if f.measure != "katz" && !given {
		f.alpha = 1
		return "", nil
	}
	radius, err := w.Radius(ctx)
	switch endless := math.IsInf(radius, 1); {
	case err != nil:
		return "", err
	case given && endless:
		return "", errors.New("walks die out on this graph, so its radius is infinite and --of-radius means nothing; give any --alpha")
	case given:
		f.alpha = f.fraction * radius
		return fmt.Sprintf(", which is %v of the radius of convergence, %.7g", f.fraction, radius), nil
	case endless:
		f.alpha = share
		if most := slices.Max(w.Graph().Degrees().Values()); most > 0 {
			f.alpha /= most
		}
		reason = fmt.Sprintf(", about %v over the highest degree; walks die out on this graph, so any --alpha converges", share)
	default:
		f.alpha = share * radius
		reason = fmt.Sprintf(", about %v of the radius of convergence, %.7g; --theta and --alpha set others", share, radius)
	}
	f.alpha, err = strconv.ParseFloat(strconv.FormatFloat(f.alpha, 'g', 3, 64), 64)
	return reason, err
}
