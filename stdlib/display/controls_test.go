package display_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/stdlib/display"
)

func ExampleSlider() {
	theta := display.Slider("θ", 0, 1, 0.5)
	display.Live(func() any { return 1 - theta.Value() }, theta)
	theta.Set(0.25)
	// Output:
	// θ = 0.5
	// 0.5
	// θ = 0.25
	// 0.75
}

func TestMisusedControlsSayWhy(t *testing.T) {
	d := display.New(func(display.Event) {})
	for want, misuse := range map[string]func(){
		"with the least first":      func() { d.Slider("x", 1, 0, 0) },
		"needs finite ends":         func() { d.Slider("x", 0, math.Inf(1), 0) },
		"and cannot be 2":           func() { d.Slider("x", 0, 1, 2) },
		"and cannot be NaN":         func() { d.Slider("x", 0, 1, 0).Set(math.NaN()) },
		"cannot have a step of 0":   func() { d.Slider("x", 0, 1, 0).Step(0) },
		"has no options":            func() { d.Choice("x") },
		`has no option "b"`:         func() { d.Choice("x", "a").Set("b") },
		"pass a function":           func() { d.Live(1, d.Checkbox("x", true)) },
		"must be made by Slider":    func() { d.Live(func() any { return 1 }, (*display.SliderControl)(nil)) },
		"make it before the call o": func() { d.Live(func() any { return d.TextBox("x", "").Value() }) },
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("the panic is %q, want it to hold %q", got, want)
				}
			}()
			misuse()
		}()
	}
}
