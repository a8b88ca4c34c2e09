// Package stdlib is the catalogue of what cells can import: btdw, chart and display, and much of the
// standard library, gonum and gonum/plot. The manual's page on cells lists them, as does [Catalogue.Paths].
//
// A program that embeds a kernel offers more packages with the command [github.com/walkbook/walkbook/stdlib/link].
package stdlib

// Run this after changing internal/builtin, or the API or doc comments of btdw, chart or display.
//go:generate go run ./internal/gen
