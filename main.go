// Walkbook is a Go notebook for network analysts. Run "walkbook --help" for its commands.
package main

import (
	"os"

	"github.com/walkbook/walkbook/kernel/cli"
)

func main() {
	os.Exit(cli.Main(os.Args[1:]))
}
