// Package project tests what concerns the whole repository: that the manual's code runs and prints what
// the manual says, that the public API keeps its promises, and that the layers depend on each other one way.
//
// After a deliberate change, -update rewrites the record of the API, or the manual's output blocks:
//
//	go test -p 1 ./tools/project ./kernel/cli -run API -update
//	go test ./tools/project -run Manual/btdw.md -update
package project
