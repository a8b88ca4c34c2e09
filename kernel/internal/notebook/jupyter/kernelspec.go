package jupyter

import (
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

// Logo is the kernel's picture in a launcher, and LogoFile its name in the kernelspec.
const (
	LogoFile = "logo-svg.svg"
	Logo     = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 64 64" width="64" height="64">` +
		`<path d="M9 16 20 48 32 24 44 48 55 16" fill="none" stroke="#007d9c" stroke-width="4"/>` +
		`<g fill="#007d9c"><circle cx="9" cy="16" r="6"/><circle cx="20" cy="48" r="6"/>` +
		`<circle cx="44" cy="48" r="6"/><circle cx="55" cy="16" r="6"/></g>` +
		`<circle cx="32" cy="24" r="7" fill="#e66100"/></svg>` + "\n"
)

// Kernelspec returns the content of kernel.json for a program, with flags for "walkbook kernel".
func Kernelspec(program string, flags ...string) Object {
	return Object{
		"argv":           append([]string{program, "kernel", "--connection-file", "{connection_file}"}, flags...),
		"display_name":   nbformat.KernelDisplayName,
		"language":       "go",
		"interrupt_mode": "message",
		"env":            Object{},
		"metadata":       Object{"debugger": false},
	}
}
