//go:build amd64 || arm64

package rtype

import "unsafe"

const (
	supported = true
	stubSize  = 12
)

// stubs is the row of stubs. It is never called by this name.
func stubs()

func firstStub() unsafe.Pointer

// currentG returns the runtime's record of this goroutine, which begins with its stack bounds.
func currentG() unsafe.Pointer

var _ = stubs
