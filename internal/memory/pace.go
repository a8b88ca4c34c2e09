// Package memory governs the heap of a process that is Walkbook's own: a command, or a kernel.
// Programs that embed a kernel keep their own settings.
package memory

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Pace makes the garbage collector run sooner while the heap is large and has few pointers, unless GOGC is set.
//
// By default the heap doubles between collections. But a collection costs in proportion to the
// memory that holds pointers, and graphs and scores hold none, so there it is nearly free.
func Pace() {
	if os.Getenv("GOGC") == "" {
		pace(struct{}{})
	}
}

// pace sets the pace, and runs again after the next collection.
func pace(struct{}) {
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/total:bytes"}}
	metrics.Read(samples)
	debug.SetGCPercent(growth(samples[0].Value.Uint64(), samples[1].Value.Uint64()))
	runtime.AddCleanup(new(*byte), pace, struct{}{})
}

// growth returns the percentage by which the live heap may grow before the next collection.
func growth(live, scanned uint64) int {
	const leastRoom, leastPercent = 32 << 20, 15
	if live == 0 {
		return 300 // none has run yet: let a short script end before the first
	}
	room := max(2*scanned, leastRoom)
	if room >= live {
		return 100
	}
	return max(int(100*room/live), leastPercent)
}
