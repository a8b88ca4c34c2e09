//go:build !unix

package cli

// endPrograms does nothing: on Windows, programs that cells started go on.
func endPrograms() {}
