package btdw

// Walks counts the walks of a graph, multiplying a walk's weight by θ for each backtrack.
// It is safe to share between goroutines.
type Walks struct {
	g     *Graph
	theta float64
}

// Walks binds θ, from 0 (no backtracking) to 1 (ordinary walks).
// A θ outside [0, 1] is the error of each method of the result.
func (g *Graph) Walks(theta float64) *Walks { return &Walks{g: g, theta: theta} }

// Theta returns the weight of a backtrack.
func (w *Walks) Theta() float64 { return w.theta }

// Graph returns the graph that is walked.
func (w *Walks) Graph() *Graph { return w.g }

func (w *Walks) check() error { return checkTheta(w.theta) }
