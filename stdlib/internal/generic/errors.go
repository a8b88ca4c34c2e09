package generic

func Errors_AsType[E error](err error) (E, bool) {
	var target, none E
	// The stack holds the errors still to visit, depth first, with the next one last.
	for stack := []error{err}; len(stack) > 0; {
		err, stack = stack[len(stack)-1], stack[:len(stack)-1]
		if found, ok := err.(E); ok {
			return found, true
		}
		if custom, ok := err.(interface{ As(any) bool }); ok && custom.As(&target) {
			return target, true
		}
		if one, ok := err.(interface{ Unwrap() error }); ok {
			stack = append(stack, one.Unwrap())
		} else if many, ok := err.(interface{ Unwrap() []error }); ok {
			causes := many.Unwrap()
			for i := len(causes) - 1; i >= 0; i-- {
				stack = append(stack, causes[i])
			}
		}
	}
	return none, false
}
