// Package examples tests the example notebooks of the top-level notebooks folder, by running them.
// After a deliberate change, this stores their new outputs:
//
//	go test ./kernel/internal/notebook/examples -update
package examples
