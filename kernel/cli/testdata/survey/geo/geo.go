// Package geo is a user's package, with one of each thing that an API can have.
package geo

import (
	"fmt"
	"iter"
	"log"
	"math"
	"slices"

	"example.com/survey/internal/units"
)

// Constants of each kind.
const (
	Third         = 1.0 / 3
	Huge          = 1e300 * 1e300
	Tenth float32 = 0.1
	Turn          = 2i
	Name          = "survey"
	North Heading = 'N'
)

// A Heading is a point of the compass.
type Heading rune

func (h Heading) String() string { return "heading " + string(rune(h)) }

// Calls counts the calls of Distance.
var Calls int

// A Point is a place on a map.
type Point struct {
	X, Y  float64
	Style struct {
		fmt.Stringer
		Width int
	}
}

// Distance is measured as the crow flies.
func Distance(a, b Point) units.Metres {
	Calls++
	return units.Metres(math.Hypot(a.X-b.X, a.Y-b.Y))
}

// Greet prints and logs, as a package does while it is being written.
func Greet() {
	fmt.Println("printed by geo")
	log.Print("logged by geo")
}

// A Shape is one of this package's own, since no other can have its second method.
type Shape interface {
	Area() float64
	corners() int
}

// A Square is a Shape.
type Square struct{ Side float64 }

// Area returns the square of the side.
func (s Square) Area() float64 { return s.Side * s.Side }
func (Square) corners() int    { return 4 }

// Corners counts those of some shapes.
func Corners(shapes ...Shape) (n int) {
	for _, s := range shapes {
		n += s.corners()
	}
	return n
}

// A Weigher is for users to implement.
type Weigher interface{ Weight(Point) float64 }

// Total adds up the weights of points.
func Total(w Weigher, points iter.Seq[Point]) (sum float64) {
	for p := range points {
		sum += w.Weight(p)
	}
	return sum
}

// Nearest is generic, so cells have only its instance.
func Nearest[T any](items []T, distance func(T) float64) T {
	return slices.MinFunc(items, func(a, b T) int { return int(math.Copysign(1, distance(a)-distance(b))) })
}

// NearestPoint is that instance.
var NearestPoint = Nearest[Point]

// A Set is generic, and has methods.
type Set[T comparable] map[T]bool

// Add puts an item in the set.
func (s Set[T]) Add(item T) { s[item] = true }

// Names is an instance of Set.
type Names = Set[string]

// A Pair is generic, and has no methods.
type Pair[T any] struct{ From, To T }

// Diagonal returns a Pair.
func Diagonal() Pair[Point] { return Pair[Point]{To: Point{X: 3, Y: 4}} }
