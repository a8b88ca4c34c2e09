package catalogue

import (
	"slices"
	"strings"
	"sync"
)

// A server's kernel is the same program started again, and must find the server's catalogue before
// main runs. Generated code makes that catalogue while packages are initialised, and announces it here.

var made struct {
	sync.Mutex
	catalogues []*Catalogue
	wanted     string
	use        func(*Catalogue)
}

// Key names a catalogue in every process of one program. It is "" if no packages were added.
func (c *Catalogue) Key() string {
	added := slices.DeleteFunc(slices.Clone(c.paths), func(path string) bool { return !c.IsAdded(path) })
	return strings.Join(added, ",")
}

// Announce records that c has been made, and that its packages have been initialised.
func Announce(c *Catalogue) {
	made.Lock()
	made.catalogues = append(made.catalogues, c)
	wanted, use := made.wanted, made.use
	made.Unlock()
	if use != nil && c.Key() == wanted {
		use(c)
	}
}

// WhenMade calls use with the catalogue that has a key: now if it has been announced, and else when it is.
// A process waits for one catalogue at most.
func WhenMade(key string, use func(*Catalogue)) {
	made.Lock()
	made.wanted, made.use = key, use
	earlier := slices.Clone(made.catalogues)
	made.Unlock()
	if i := slices.IndexFunc(earlier, func(c *Catalogue) bool { return c.Key() == key }); i >= 0 {
		use(earlier[i])
	}
}
