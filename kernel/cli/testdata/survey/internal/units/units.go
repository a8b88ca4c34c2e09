// Package units is one that cells cannot import, though they meet its type.
package units

// Metres is a length.
type Metres float64

// Kilometres converts a length.
func (m Metres) Kilometres() float64 { return float64(m) / 1000 }
