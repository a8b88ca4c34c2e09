//go:build !unix

package atomicfile

import "os"

// inherit reports that next can stand in for old. Here a new file takes its rights from its folder.
func inherit(_, _ *os.File) bool { return true }
