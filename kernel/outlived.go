package kernel

import (
	"fmt"
	"strings"
)

// outlivedNames warns of goroutines that earlier runs left, if they use names that a cell is about to define again.
// They will see the new definitions, so running a cell twice can leave two goroutines on one variable.
// It must be called before the cell's declarations are in force.
func (k *Kernel) outlivedNames(defines []string) (warnings []string) {
	used := k.machine.InUse()
	var names []string
	for _, name := range defines {
		if _, b := k.session.Lookup(name); used[b] {
			names = append(names, name)
		}
	}
	if names == nil {
		return nil
	}
	return []string{fmt.Sprintf("a goroutine from an earlier run is still running and uses %s, which this cell redefines; "+
		"make it return first, or restart the kernel", strings.Join(names, ", "))}
}
