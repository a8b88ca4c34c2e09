package memory

import (
	"fmt"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// Limit ends the process once Go holds more than limit bytes that it cannot give back.
// Zero is no limit. It samples, which works alike on every system, so a process can overshoot briefly.
func Limit(limit int64) {
	if limit <= 0 {
		return
	}
	debug.SetMemoryLimit(limit / 10 * 8) // collect garbage harder on the way there
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	held := func() int64 {
		metrics.Read(samples)
		return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
	}
	go func() {
		for range time.Tick(20 * time.Millisecond) {
			used := held()
			if used > limit && used < 2*limit {
				debug.FreeOSMemory()
				used = held()
			}
			if used > limit {
				fmt.Fprintf(os.Stderr, "fatal error: the kernel needs %d MiB of memory, over its limit of %d MiB (--memory-limit)\n", used>>20, limit>>20)
				os.Exit(2)
			}
		}
	}()
}
