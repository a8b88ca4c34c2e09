package memory

import (
	"runtime"
	"runtime/metrics"
	"testing"
	"time"
)

func TestPaceFollowsTheHeap(t *testing.T) {
	t.Setenv("GOGC", "")
	Pace()
	await := func(heap string, want uint64) {
		t.Helper()
		percent := []metrics.Sample{{Name: "/gc/gogc:percent"}}
		for range 2000 {
			runtime.GC()
			if metrics.Read(percent); percent[0].Value.Uint64() == want {
				return
			}
			time.Sleep(5 * time.Millisecond)
		}
		t.Fatalf("with %s, the heap may grow by %d%%, want %d%%", heap, percent[0].Value.Uint64(), want)
	}
	numbers := make([]float64, 50e6)
	await("400 MB of numbers", 15)
	runtime.KeepAlive(numbers)

	pointers := make([]*int, 20e6)
	await("160 MB of pointers", 100)
	runtime.KeepAlive(pointers)
}
