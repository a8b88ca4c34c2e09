package format

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// labelStyles are pools of labels of the kinds that confuse a guess.
var labelStyles = [][]string{
	strings.Fields("0 1 2 3 4 5 6 7"),
	strings.Fields("1 2 3 4 5 6 7 8 9 10 11 12"),
	strings.Fields("007 010 1001 2017 99 0042 31"),
	strings.Fields("A B C D E F G"),
	strings.Fields("n1 n2 n3 n4 n5 n6"),
	strings.Fields("1.1 1.2 2.1 2.10 3.5 4.25"),
	strings.Fields("10.0.0.1 10.0.0.2 10.0.1.1 192.168.0.1 8.8.8.8"),
	strings.Fields("NA US GB NO DE None TRUE"),
	strings.Fields("#go #rust #zig @ann @bob -x"),
	strings.Fields("2020-01-01 1/2 12:30 http://a.org/x?y=1 a@b.org 5%"),
	{"Ann Lee", "Bo Ek", "Cy Wu", "Di Fox", "Ed Orr"},
	{"Lee, Ann", "Ek, Bo", "Wu, Cy", "King's Cross St. Pancras", "Bank", `The "Oval"`, "a;b"},
	{"Room 1", "Room 2", "Hall", "12", "Zoë", "東京", "St Paul's"},
}

// A saving is a way to write rows as text.
type saving struct {
	delimiter, padding, lineEnd string
	quoteAll, trailing          bool
}

func randomSaving(rng *rand.Rand) saving {
	s := saving{delimiter: oneOf(rng, ",", ",", ";", "\t", " ", "|"), lineEnd: oneOf(rng, "\n", "\r\n", "\r"), quoteAll: rng.IntN(5) == 0}
	if s.delimiter != " " {
		s.padding, s.trailing = oneOf(rng, "", "", "", " "), rng.IntN(8) == 0
	}
	return s
}

func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func (s saving) row(cells ...string) string {
	cells = slices.Clone(cells)
	for j, cell := range cells {
		if s.quoteAll || strings.ContainsAny(cell, s.delimiter+`"`) || cell == "" && s.delimiter == " " {
			cells[j] = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
	}
	if s.trailing {
		cells = append(cells, "")
	}
	return strings.Join(cells, s.delimiter+s.padding) + s.lineEnd
}

// checkResaved compares the reading of many random files with what went into them.
func checkResaved(t *testing.T, write func(*rand.Rand) (text, want string, opts Options)) {
	failures := 0
	for seed := uint64(0); seed < 2000 && failures < 5; seed++ {
		text, want, opts := write(rand.New(rand.NewPCG(seed, 1)))
		net, err := Read(context.Background(), file("", text), opts)
		if err != nil {
			t.Errorf("seed %d: %q\n%v", seed, text, err)
			failures++
		} else if got := drawn(net); got != want {
			t.Errorf("seed %d: %q\ngot  %s\nwant %s\n%q", seed, text, got, want, net.Notes)
			failures++
		}
	}
}

func TestResavedEdgeLists(t *testing.T) {
	checkResaved(t, func(rng *rand.Rand) (text, want string, opts Options) {
		s, pool := randomSaving(rng), oneOf(rng, labelStyles...)
		header := oneOf(rng, nil, nil, []string{"source", "target"}, []string{"From", "To"}, []string{"node_1", "node_2"})
		opts.Weighted = rng.IntN(2) == 0
		if header != nil {
			if opts.Weighted {
				header = append(header, "Weight")
			}
			text = oneOf(rng, "", "", "My network"+s.lineEnd+s.lineEnd, "# Exported: today, by me"+s.lineEnd) + s.row(header...)
		}
		var names []string
		for range 4 + rng.IntN(12) {
			order := rng.Perm(len(pool))
			cells := []string{pool[order[0]], pool[order[1]]}
			for _, name := range cells {
				if !slices.Contains(names, name) {
					names = append(names, name)
				}
			}
			if want += " " + cells[0] + "-" + cells[1]; opts.Weighted {
				weight := oneOf(rng, "1", "1", "2", "3", "0.5")
				want += "=" + weight
				if s.delimiter == ";" {
					weight = strings.ReplaceAll(weight, ".", ",")
				}
				cells = append(cells, weight)
			}
			text += s.row(cells...) + oneOf(rng, "", "", "", "", "", s.lineEnd)
		}
		return text, strings.Join(names, "|") + ":" + want, opts
	})
}

func TestResavedMatrices(t *testing.T) {
	checkResaved(t, func(rng *rand.Rand) (text, want string, opts Options) {
		s, names := randomSaving(rng), oneOf(rng, labelStyles...)
		names = names[:3+rng.IntN(len(names)-2)]
		text = oneOf(rng, "", "", "My network"+s.lineEnd+s.lineEnd) + s.row(append([]string{oneOf(rng, "", "", "name")}, names...)...)
		for i, name := range names {
			cells := []string{name}
			for j := range names {
				entry := oneOf(rng, 0, 0, 1, 2)
				if i == j {
					entry = 0
				}
				if cells = append(cells, strconv.Itoa(entry)); entry != 0 {
					want += fmt.Sprintf(" %s>%s=%d", name, names[j], entry)
				}
			}
			text += s.row(cells...)
		}
		return text, strings.Join(names, "|") + ":" + want, Options{Directed: yes, Weighted: true}
	})
}
