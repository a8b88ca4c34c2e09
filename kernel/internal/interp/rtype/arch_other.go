//go:build !amd64 && !arm64

package rtype

import "unsafe"

// On other processors Verify fails, and nothing else is called.
const (
	supported = false
	stubSize  = 1
)

func firstStub() unsafe.Pointer { return nil }

func currentG() unsafe.Pointer { return nil }
