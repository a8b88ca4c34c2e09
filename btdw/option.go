package btdw

// An Option changes how a graph is read or built.
type Option func(*options)

type options struct {
	directed, weighted *bool // nil unless given
	buildOptions
	readOptions
}

func gather(opts []Option) options {
	var o options
	for _, opt := range opts {
		if opt != nil {
			opt(&o)
		}
	}
	return o
}

// Directed says whether edges have a direction, whatever the source says.
func Directed(directed bool) Option { return func(o *options) { o.directed = &directed } }

// Weighted says whether to use the weights of edges. By default every edge weighs 1.
func Weighted(weighted bool) Option { return func(o *options) { o.weighted = &weighted } }
