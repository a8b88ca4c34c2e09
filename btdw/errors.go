package btdw

import (
	"fmt"
	"math"
)

// A ParameterError reports an argument outside its range.
type ParameterError struct {
	Name  string
	Value any
	Want  string
}

func (e *ParameterError) Error() string {
	return fmt.Sprintf("btdw: %s = %v is not valid: want %s", e.Name, e.Value, e.Want)
}

func checkTheta(theta float64) error {
	if !(theta >= 0 && theta <= 1) {
		return &ParameterError{"θ", theta, "a number in [0, 1], from 0 (no backtracking) to 1 (ordinary walks)"}
	}
	return nil
}

func checkAlpha(alpha float64) error {
	if !(alpha >= 0) || math.IsInf(alpha, 1) {
		return &ParameterError{"α", alpha, "a finite number, 0 or more"}
	}
	return nil
}

// A RadiusError reports an α at which the Katz series diverges.
type RadiusError struct{ Alpha, Radius, Theta float64 }

func (e *RadiusError) Error() string {
	return fmt.Sprintf("btdw: α = %.10g is at or past the radius of convergence, %.10g at θ = %v: "+
		"choose a smaller α, or give a fraction below 1 with btdw.OfRadius()", e.Alpha, e.Radius, e.Theta)
}

// A WeightError reports an edge whose weight is negative, infinite or NaN.
type WeightError struct {
	From, To string
	Weight   float64
}

func (e *WeightError) Error() string {
	return fmt.Sprintf("btdw: the edge from %q to %q has weight %v: weights must be finite and not negative; "+
		"correct it, or ignore weights with btdw.Weighted(false)", e.From, e.To, e.Weight)
}

// A LabelError reports a name that no node has.
type LabelError struct {
	Label   string
	Nearest string // the most similar label, or "" if none is close
}

func (e *LabelError) Error() string {
	if e.Nearest == "" {
		return fmt.Sprintf("btdw: no node is labelled %q: Labels lists the names", e.Label)
	}
	return fmt.Sprintf("btdw: no node is labelled %q: did you mean %q?", e.Label, e.Nearest)
}

// A ConvergenceError reports a computation that did not reach its accuracy.
type ConvergenceError struct {
	Method     string
	Iterations int
	Residual   float64
	Advice     string
}

func (e *ConvergenceError) Error() string {
	return advise(fmt.Sprintf("btdw: %s did not converge in %s (residual %.2g)",
		e.Method, counted(e.Iterations, "iteration"), e.Residual), e.Advice)
}

// An OverflowError reports a result too large for a float64.
type OverflowError struct{ What, Advice string }

func (e *OverflowError) Error() string {
	return advise(fmt.Sprintf("btdw: %s overflows a float64", e.What), e.Advice)
}

// A SizeError reports a request past a stated limit.
type SizeError struct {
	What        string
	Size, Limit int
	Advice      string
}

func (e *SizeError) Error() string {
	return advise(fmt.Sprintf("btdw: %s is %d, past the limit of %d", e.What, e.Size, e.Limit), e.Advice)
}

// An EigenvectorError reports a graph whose eigenvector centrality is missing or not unique.
type EigenvectorError struct{ Cause string }

func (e *EigenvectorError) Error() string { return "btdw: no eigenvector centrality: " + e.Cause }

func advise(problem, advice string) string {
	if advice == "" {
		return problem
	}
	return problem + ": " + advice
}
