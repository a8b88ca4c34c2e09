package kernel_test

import (
	"context"
	"fmt"
	"log"

	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/testdata/fares"
)

// This writes the variable cellPackages. In a program, the line needs no -o:
//
//	//go:generate go run github.com/walkbook/walkbook/stdlib/link ./fares
//
//go:generate go run github.com/walkbook/walkbook/stdlib/link -o cell_packages_test.go ./testdata/fares

// Cells can import the packages that the command stdlib/link has described, and name their types.
func Example_packages() {
	k, err := kernel.New(kernel.Options{Packages: cellPackages})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = k.Close() }()
	if err := k.Set("out", fares.Single{Zones: 3}); err != nil {
		log.Fatal(err)
	}

	result, err := k.Execute(context.Background(), `
		import "github.com/walkbook/walkbook/kernel/testdata/fares"
		[]fares.Ticket{out, fares.Single{Zones: 1}}`)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(fares.Total(result.Value.([]fares.Ticket)...))
	// Output: 640
}
