package live

import (
	"reflect"
	"strings"
)

// ErrorIn returns the error that a chart or a table carries from the chain of calls that made it.
// Such a value is a failure and no result, whether it ends a cell or a drawing.
// The Err methods of other packages, such as a context's, mean something else.
func ErrorIn(value any) error {
	chained, ok := value.(interface{ Err() error })
	v := reflect.ValueOf(value)
	if !ok || v.Kind() != reflect.Pointer || v.IsNil() || !strings.HasPrefix(v.Type().Elem().PkgPath(), "github.com/walkbook/walkbook/") {
		return nil
	}
	return chained.Err()
}

// A Failure is the panic with which a drawing ends whose result carries an error.
type Failure struct{ error }

// Check panics with a Failure if a drawing's result carries an error.
func Check(result any) {
	if err := ErrorIn(result); err != nil {
		panic(Failure{err})
	}
}

// Unwrap returns the result's error.
func (f Failure) Unwrap() error { return f.error }
