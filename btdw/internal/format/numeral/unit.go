package numeral

import "github.com/walkbook/walkbook/btdw/internal/format/lex"

// WithUnit matches a number with a currency or a unit, such as $5, 12.5% or 3 km.
var WithUnit = lex.Regexp(`^(?:([$€£¥]) ?(.*\d\)?)|(.*\d\)?)(?:[ \x{a0}]?([%$€£¥°])|[ \x{a0}](\pL[\pL/²³]{0,5})))$`)

// WithoutUnit returns the cells without the unit that they all have, if there is one.
func WithoutUnit(cells []string) (bare []string, unit string) {
	for _, cell := range cells {
		if !IsMissing(cell) {
			m := WithUnit().FindStringSubmatch(cell)
			if m == nil || unit != "" && unit != m[1]+m[4]+m[5] {
				return nil, ""
			}
			cell, unit = m[2]+m[3], m[1]+m[4]+m[5]
		}
		bare = append(bare, cell)
	}
	return bare, unit
}
