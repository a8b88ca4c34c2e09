package generic

import "cmp"

func Cmp_Less[T cmp.Ordered](x, y T) bool { return x < y || x != x && y == y } //nolint:staticcheck // x != x finds NaN

func Cmp_Compare[T cmp.Ordered](x, y T) int {
	switch {
	case x == y:
		return 0
	case Cmp_Less(x, y):
		return -1
	case Cmp_Less(y, x):
		return 1
	}
	return 0
}

func Cmp_Or[T comparable](vals ...T) T {
	var none T
	for i := range vals {
		if vals[i] != none {
			return vals[i]
		}
	}
	return none
}
