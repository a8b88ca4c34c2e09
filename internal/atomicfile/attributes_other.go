//go:build unix && !linux

package atomicfile

import "os"

// copyAttributes copies nothing: each other system keeps access control lists in a way of its own.
func copyAttributes(_, _ *os.File) bool { return true }
