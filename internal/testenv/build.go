package testenv

import (
	"bytes"
	"fmt"
	"os/exec"
	"strings"
	"sync"
)

var built struct {
	sync.Once
	path string
	err  error
}

// build asks "go run" to print the cached executable's path in place of running it.
func build(root string) (string, error) {
	built.Do(func() {
		// The first run links into a temporary folder and fills the cache; the second names the cached copy.
		for range 2 {
			var stderr bytes.Buffer
			cmd := exec.Command("go", "run", "-exec", "echo", ".")
			cmd.Dir, cmd.Stderr = root, &stderr
			out, err := cmd.Output()
			if err != nil {
				built.err = fmt.Errorf("building walkbook: %w\n%s", err, &stderr)
				return
			}
			built.path = strings.TrimSpace(string(out))
		}
	})
	return built.path, built.err
}
