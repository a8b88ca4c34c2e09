package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/walkbook/walkbook/btdw"
)

type rankFlags struct {
	fileFlags
	set                                         *pflag.FlagSet
	measureName, format, node, to, every        string
	seedNodes                                   []string
	alpha, fraction, theta, damping, resolution float64
	length, top, samples                        int
	randomSeed                                  int64
	arriving, logScale, quiet, each             bool
	inverseLengths, weightsAsLengths            bool

	// What check makes of them.
	measure measure
	opts    []btdw.WalkOption
}

func rankCommand() *cobra.Command {
	var f rankFlags
	cmd := &cobra.Command{
		Use:   "rank FILE [flags]",
		Short: "Rank the nodes of a network",
		Long: `Rank the nodes of a network. FILE "-" is standard input.

FILE is an edge list, an adjacency matrix or any usual graph format, plain or compressed.
With no flags the measure is Katz, at θ = 0.5 and an α of about 0.85 of the radius of
convergence. The measures are:

` + describeMeasures() + `
With --every, FILE is a list of time-stamped edges, and katz counts only the walks that
respect the order of time. Any other score, or katz with --each, is given for each snapshot.

The ranking goes to standard output. What was assumed about the file, and the α and θ
in use, go to standard error.

Exit codes: 0 success, 1 a bad file or no answer, 2 a bad command line, 130 interrupted.`,
		Example: `  walkbook rank edges.csv
  walkbook rank edges.csv --theta 0 --alpha 0.2 --top 5
  walkbook rank follows.txt.gz --directed --arriving --format csv > ranks.csv
  walkbook rank trips.xlsx --columns origin,destination --weight-column passengers
  walkbook rank karate.gml --measure eigenvector --format json
  walkbook rank contacts.csv --every day --log-scale`,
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
			err = f.run(ctx, cmd, args[0], opts)
			if err != nil && ctx.Err() != nil {
				return context.Cause(ctx)
			}
			return inTermsOfFlags(err)
		},
	}
	f.set = cmd.Flags()
	f.set.SortFlags = false
	f.set.StringVarP(&f.measureName, "measure", "m", "katz", "the `measure`, from the list above")
	f.set.Float64VarP(&f.theta, "theta", "t", 0.5, "the `weight` θ of a backtrack, from 0 (nonbacktracking) to 1 (classical)")
	f.set.Float64VarP(&f.alpha, "alpha", "a", 0, "the `weight` α of a step (default: 1 for exp and subgraph, else from the radius)")
	f.set.Float64Var(&f.fraction, "of-radius", 0, "set α to this `fraction` of the radius of convergence")
	f.set.IntVar(&f.length, "length", 3, "the number of `steps`, for the measure walks; for katz-by-length the default is 15")
	f.set.Float64Var(&f.damping, "damping", 0.85, "the `chance` that the surfer of pagerank follows an edge")
	f.set.BoolVar(&f.arriving, "arriving", false, "count the walks that arrive at a node, as NetworkX and igraph do, not those that leave")
	f.set.BoolVar(&f.logScale, "log-scale", false, "give the natural logarithms of the scores, which cannot overflow")
	f.set.StringArrayVar(&f.seedNodes, "seed-node", nil, "count only walks that end at this `node`, or have pagerank jump to it; may be repeated")
	f.set.StringVar(&f.node, "node", "", "the `node` that katz-by-length, distance or path starts from")
	f.set.StringVar(&f.to, "to", "", "the `node` that path leads to")
	f.set.BoolVar(&f.inverseLengths, "inverse-lengths", false, "in shortest paths, an edge's length is 1 over its weight (default: 1)")
	f.set.BoolVar(&f.weightsAsLengths, "weights-as-lengths", false, "in shortest paths, an edge's length is its weight")
	f.set.IntVar(&f.samples, "samples", 0, "estimate betweenness from `n` random nodes, with standard errors")
	f.set.Float64Var(&f.resolution, "resolution", 1, "a higher `number` gives smaller communities")
	f.set.Int64Var(&f.randomSeed, "random-seed", 1, "the `number` that fixes the samples or the communities")
	f.set.StringVar(&f.every, "every", "", "cut time-stamped edges by this `period`: day, week, month, 15m, a number, or each")
	f.set.BoolVar(&f.each, "each", false, "with --every, rank each snapshot alone")
	f.set.IntVarP(&f.top, "top", "k", 0, "list the first `k` nodes, or all if 0 (default: 20 in a table, else all)")
	f.set.StringVarP(&f.format, "format", "f", "table", "the `format` of the ranking: table, csv or json")
	f.set.BoolVarP(&f.quiet, "quiet", "q", false, "print no summary and no progress, only warnings about the scores")
	f.declare(f.set)
	return cmd
}

// check finds what is wrong with the flags before any file is read, and returns the options for reading.
func (f *rankFlags) check() ([]btdw.Option, error) {
	f.format = strings.ToLower(f.format)
	var err error
	f.measure, err = measureNamed(strings.ToLower(f.measureName))
	switch {
	case err != nil:
		return nil, err
	case rankWriters[f.format] == nil:
		return nil, fmt.Errorf("--format %q is not known; choose table, csv or json (the format of the file is --input-format)", f.format)
	case !(f.theta >= 0 && f.theta <= 1):
		return nil, fmt.Errorf("--theta is %v, and must be from 0 to 1", f.theta)
	case !(f.alpha >= 0 && f.fraction >= 0) || math.IsInf(f.alpha+f.fraction, 0):
		return nil, errors.New("--alpha and --of-radius must be finite numbers of 0 or more")
	case f.set.Changed("alpha") && f.set.Changed("of-radius"):
		return nil, errors.New("--alpha and --of-radius both set α; give one")
	case f.measure.resolvent && f.fraction >= 1:
		return nil, fmt.Errorf("--of-radius is %v, and Katz converges only below 1", f.fraction)
	case f.top < 0 || f.length < 0:
		return nil, errors.New("--top and --length cannot be negative")
	case f.every == "" && (f.each || f.timeColumn != "" || f.timeFormat != ""):
		return nil, errors.New("--each, --time-column and --time-format need --every, which says how to cut the times")
	case f.every != "" && f.measure.scores == nil:
		return nil, fmt.Errorf("--every does not apply to the measure %s, which gives no ranking", f.measure.name)
	}
	if err := f.checkMeasureFlags(); err != nil {
		return nil, err
	}
	f.fillIn()
	return f.options(f.set)
}

// checkMeasureFlags refuses a flag that only other measures take, and asks for those that have no default.
func (f *rankFlags) checkMeasureFlags() (err error) {
	f.set.VisitAll(func(flag *pflag.Flag) {
		name, takes := flag.Name, f.measure.takes(flag.Name)
		if flag.Changed && !takes && slices.ContainsFunc(measures, func(m measure) bool { return m.takes(name) }) {
			err = fmt.Errorf("--%s does not apply to the measure %s", name, f.measure.name)
		} else if !flag.Changed && takes && (name == "node" || name == "to") {
			err = fmt.Errorf("the measure %s needs --%s, with a node's label", f.measure.name, name)
		}
	})
	return err
}

// fillIn sets the defaults that depend on other flags, and the options of the measure.
func (f *rankFlags) fillIn() {
	if !f.set.Changed("length") && f.measure.takes("node") {
		f.length = 15
	}
	if !f.set.Changed("top") && f.format == "table" && !f.measure.whole {
		f.top = 20
	}
	f.each = f.every != "" && (f.each || f.measure.name != "katz")
	for _, o := range []struct {
		given  bool
		option btdw.WalkOption
	}{
		{f.logScale, btdw.LogScale()}, {f.seedNodes != nil, btdw.SeedNodes(f.seedNodes...)},
		{f.inverseLengths, btdw.InverseLengths()}, {f.weightsAsLengths, btdw.WeightsAsLengths()},
	} {
		if o.given {
			f.opts = append(f.opts, o.option)
		}
	}
}

// withDirection returns the options for a measure that is not given the reversed graph.
func (f *rankFlags) withDirection() []btdw.WalkOption {
	if f.arriving {
		return append(slices.Clone(f.opts), btdw.Arriving())
	}
	return f.opts
}
