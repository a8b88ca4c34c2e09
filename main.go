// Walkbook is a Go notebook for network analysts. Run "walkbook --help" for its commands.
package main

import (
	"os"

	"github.com/walkbook/walkbook/internal/cli"
	"github.com/walkbook/walkbook/internal/memory"
)

func main() {
	memory.Pace()
	os.Exit(cli.Main(os.Args[1:]))
}
