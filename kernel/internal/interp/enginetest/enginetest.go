// Package enginetest runs a test of cells both ways: on the default engine, and on yaegi alone.
// It adds two flags to a test binary:
//
//	-engine NAME  run only on default or on yaegi
//	-collect      keep the garbage collector running, to catch a pointer that it cannot see
package enginetest

import (
	"flag"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"testing"
)

// The engines, as WALKBOOK_ENGINE and the subtests name them.
const (
	Default = "default"
	Yaegi   = "yaegi"
)

var (
	only = flag.String("engine", "", "run cells only on this engine: default or yaegi")

	// Collect is the flag -collect.
	Collect = flag.Bool("collect", false, "collect garbage constantly while cells run")
)

// Each runs f as a subtest for each engine. Kernels that f makes, and processes that it starts, use that engine.
func Each(t *testing.T, f func(t *testing.T, engine string)) {
	t.Helper()
	if *only != "" && *only != Default && *only != Yaegi {
		t.Fatalf("-engine must be %s or %s", Default, Yaegi)
	}
	if *Collect {
		defer CollectConstantly()()
	}
	for _, engine := range []string{Default, Yaegi} {
		if *only != "" && *only != engine {
			continue
		}
		t.Run(engine, func(t *testing.T) {
			setting := ""
			if engine == Yaegi {
				setting = Yaegi
			}
			t.Setenv("WALKBOOK_ENGINE", setting)
			f(t, engine)
		})
	}
}

// DetectsRaces reports whether the test was built with -race.
func DetectsRaces() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// CollectConstantly starts each garbage collection as soon as the last has ended, until stop is called.
func CollectConstantly() (stop func()) {
	stopped := make(chan struct{})
	var collector sync.WaitGroup
	collector.Go(func() {
		for {
			select {
			case <-stopped:
				return
			default:
				runtime.GC()
			}
		}
	})
	return func() {
		close(stopped)
		collector.Wait()
	}
}
