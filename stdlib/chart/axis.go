package chart

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/plot"
)

// axisOptions are the user's choices for an axis or the colour bar.
type axisOptions struct {
	label     string
	log       bool
	fixed     bool
	low, high float64
	zone      *time.Location // if it is set, the values are Unix seconds, shown as dates there
}

func (o *axisOptions) fix(low, high float64) { o.fixed, o.low, o.high = true, low, high }

func (o axisOptions) check(method string) error {
	switch {
	case !o.fixed:
		return nil
	case !finite(o.low) || !finite(o.high) || o.low >= o.high:
		return fmt.Errorf("chart.%s: %v to %v is not valid: want finite ends, the lower first", method, o.low, o.high)
	case o.log && o.low <= 0:
		return fmt.Errorf("chart.%s: a logarithmic scale cannot start at %v: want a positive end", method, o.low)
	}
	return nil
}

// An axis maps values to the interval from 0 to 1.
type axis struct {
	axisOptions
	used                bool // it has been given a value
	tightLow, tightHigh bool // leave no room beyond the data
	fractions           bool // some value is not a whole number
	reversed            bool
	ticks               []plot.Tick // in place of numbers
	slanted             bool        // the labels of the ticks are too long to stand side by side
	room                int         // for how many tick labels
}

// accepts reports whether v has a place on the axis.
func (a *axis) accepts(v float64) bool { return finite(v) && (!a.log || v > 0) }

// shows reports whether v lies within the ends that the user fixed, if any.
func (a *axis) shows(v float64) bool { return !a.fixed || a.low <= v && v <= a.high }

// include widens the axis to hold those of the values that it accepts.
func (a *axis) include(values ...float64) {
	for _, v := range values {
		if !a.accepts(v) {
			continue
		}
		a.fractions = a.fractions || v != math.Trunc(v)
		switch {
		case a.fixed:
		case !a.used:
			a.low, a.high = v, v
		case v < a.low:
			a.low = v
		case v > a.high:
			a.high = v
		}
		a.used = true
	}
}

// forward maps a value to the scale on which the axis is even, and where no difference overflows.
func (a *axis) forward(v float64) float64 {
	if a.log {
		fraction, exp := math.Frexp(v) // math.Log is not exact for subnormal numbers everywhere
		return math.Log(fraction) + float64(exp)*math.Ln2
	}
	return v / 4
}

func (a *axis) backward(t float64) float64 {
	if a.log {
		return max(math.SmallestNonzeroFloat64, min(math.Exp(t), math.MaxFloat64))
	}
	return max(-math.MaxFloat64, min(4*t, math.MaxFloat64))
}

// settle gives the axis its final ends, with a fraction pad to spare beyond the data.
// Values that differ by rounding alone count as constant, so that noise is not drawn as signal.
func (a *axis) settle(pad float64) {
	if a.fixed {
		a.fractions = a.fractions || a.high-a.low < 2
		return
	}
	if !a.used {
		a.low, a.high, a.fractions = 0, 1, true
		if a.log {
			a.low, a.high = 1, 10
		}
		return
	}
	low, high := a.forward(a.low), a.forward(a.high)
	if size := max(math.Abs(a.low), math.Abs(a.high)); a.high-a.low <= 1e-12*size || !a.log && size < 1e-300 {
		half := a.forward(size) / 10
		if a.log {
			half = math.Ln10
		} else if a.zone != nil && size < lastSecond {
			half = a.forward(day)
		} else if size < 1e-300 || !a.fractions && size < 10 {
			half = a.forward(1)
		}
		if !a.tightLow || a.tightHigh {
			a.low = a.backward(low - half)
		}
		a.high = a.backward(high + half)
		return
	}
	if !a.tightLow && pad > 0 {
		a.low = a.backward(low - pad*(high-low))
	}
	if !a.tightHigh && pad > 0 {
		a.high = a.backward(high + pad*(high-low))
	}
}

// position returns v's place, from 0 to 1 if it is within the axis.
func (a *axis) position(v float64) float64 {
	low := a.forward(a.low)
	t := (a.forward(v) - low) / (a.forward(a.high) - low)
	if a.reversed {
		t = 1 - t
	}
	return max(-1e9, min(t, 1e9))
}

// at is the inverse of position on an axis that is not reversed.
func (a *axis) at(t float64) float64 {
	return a.backward((1-t)*a.forward(a.low) + t*a.forward(a.high))
}

func (a *axis) marks() []plot.Tick {
	switch {
	case a.ticks != nil:
		return a.ticks
	case a.zone != nil && a.low >= firstSecond && a.high <= lastSecond:
		return dateTicks(a.low, a.high, max(a.room, 3), a.zone)
	case a.log && a.high/a.low >= 4:
		return logTicks(a.low, a.high, max(a.room, 3))
	}
	return linearTicks(a.low, a.high, max(a.room, 3), !a.fractions)
}

// linearTicks marks at most room+1 multiples of 1, 2 or 5 times a power of ten.
func linearTicks(low, high float64, room int, whole bool) []plot.Tick {
	rough := max(high/float64(room)-low/float64(room), 1e-15*max(math.Abs(low), math.Abs(high)), 1e-305)
	if whole {
		rough = max(rough, 1)
	}
	exp, digit := int(math.Floor(math.Log10(rough))), int64(1)
	for _, digit = range []int64{1, 2, 5, 10} {
		if float64(digit)*math.Pow10(exp) >= rough*(1-1e-9) {
			break
		}
	}
	if digit == 10 {
		digit, exp = 1, exp+1
	}
	step := float64(digit) * math.Pow10(exp)
	size := max(math.Abs(low), math.Abs(high))
	var ticks []plot.Tick
	for k := int64(math.Ceil(low/step - 1e-9)); k <= int64(math.Floor(high/step+1e-9)); k++ {
		v := decimal(k*digit, exp)
		label := strconv.FormatFloat(v, 'f', max(0, -exp), 64)
		if size >= 1e7 && exp >= 5 || size >= 1e15 || size < 1e-4 {
			label = scientific(v)
		}
		ticks = append(ticks, plot.Tick{Value: max(low, min(v, high)), Label: strings.Replace(label, "-", "−", 1)})
	}
	return ticks
}

// logTicks labels powers of ten, and over a short range some of their multiples too.
func logTicks(low, high float64, room int) []plot.Tick {
	a := axis{axisOptions: axisOptions{log: true}}
	from, to := a.forward(low)/math.Ln10, a.forward(high)/math.Ln10
	every := 1
	for _, every = range []int{1, 2, 3, 5, 10, 20, 50, 100, 200} {
		if (to-from)/float64(every) <= float64(room) {
			break
		}
	}
	var ticks []plot.Tick
	for exp := int(math.Floor(from)); exp <= int(math.Ceil(to)); exp++ {
		for digit := int64(1); digit <= 9; digit++ {
			tick := plot.Tick{Value: decimal(digit, exp)}
			if tick.Value < low || tick.Value > high {
				continue
			}
			if digit == 1 && exp%every == 0 || to-from < max(2.2, float64(room)/3.5) && (digit == 2 || digit == 5) || to-from < 1 && digit%2 == 1 && digit < 9 {
				tick.Label = strconv.FormatFloat(tick.Value, 'f', -1, 64)
				if low < 1e-4 || high >= 1e6 {
					tick.Label = scientific(tick.Value)
				}
			}
			if tick.Label != "" || to-from <= 6 || digit == 1 && every <= 3 {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

// decimal returns the float64 nearest to digits × 10^exp, or an infinity.
func decimal(digits int64, exp int) float64 {
	v, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", digits, exp), 64)
	return v
}

// scientific writes v as 2.5×10⁻⁷.
func scientific(v float64) string {
	if v == 0 {
		return "0"
	}
	mantissa, exp, _ := strings.Cut(strconv.FormatFloat(v, 'e', -1, 64), "e")
	n, _ := strconv.Atoi(exp)
	if n == 0 {
		return mantissa
	}
	power := "10" + strings.Map(func(r rune) rune {
		if r == '-' {
			return '⁻'
		}
		return []rune("⁰¹²³⁴⁵⁶⁷⁸⁹")[r-'0']
	}, strconv.Itoa(n))
	if sign, ok := strings.CutSuffix(mantissa, "1"); ok && (sign == "" || sign == "-") {
		return sign + power
	}
	return mantissa + "×" + power
}
