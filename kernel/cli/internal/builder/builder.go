// Package builder makes a Walkbook that has more packages, for "walkbook build". It does what an embedding
// program would: it writes a module whose main calls cli.Main, runs stdlib/link in it, and compiles it.
package builder

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"golang.org/x/mod/modfile"
)

const walkbook = "github.com/walkbook/walkbook"

const mainSource = `package main

import (
	"os"

	"` + walkbook + `/kernel/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:], cli.Packages(cellPackages))) }
`

// A Build says what to make.
type Build struct {
	Source string   // a clone of Walkbook
	With   []string // import paths, with or without versions, and folders
	Output string

	Stdout io.Writer // hears what cells can and cannot use
	Stderr io.Writer // hears of progress, and from the go command
}

// A workshop is the temporary module in which a build takes place.
type workshop struct {
	Build
	goroot, goflags string // as "go env" gives them

	dir     string
	module  *modfile.File
	sums    []byte
	folders map[string]string // of the modules that the command line names, by path
	overlay map[string]string // files that the go command is to read in place of others

	patterns  []string // the packages, as the go command names them in this module
	versioned []string // those of them that were asked for as PATH@VERSION
}

// Run makes the program. It changes nothing in the clone or in the packages' folders.
func (b Build) Run(ctx context.Context) error {
	settings, err := exec.CommandContext(ctx, "go", "env", "GOROOT", "GOFLAGS").Output()
	if err != nil {
		return fmt.Errorf("build needs Go, from https://go.dev/dl: %w", err)
	}
	goroot, goflags, _ := strings.Cut(strings.TrimSpace(string(settings)), "\n")
	output, err := outputFile(b.Output)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "walkbook-build-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	w := &workshop{Build: b, dir: dir, goroot: goroot, goflags: goflags, folders: map[string]string{}, overlay: map[string]string{}}
	if err := w.writeModule(); err != nil {
		return err
	}
	if err := w.compile(ctx, output); err != nil {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		return err
	}
	_, err = fmt.Fprintln(b.Stdout, "Wrote", b.Output)
	return err
}

// outputFile finds out before the long work whether the program has somewhere to go.
func outputFile(name string) (string, error) {
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		return "", fmt.Errorf("-o %s is a folder; name the program to write", name)
	}
	if info, err := os.Stat(filepath.Dir(name)); err != nil || !info.IsDir() {
		return "", fmt.Errorf("-o %s: there is no folder %s", name, filepath.Dir(name))
	}
	return filepath.Abs(name)
}

func (w *workshop) compile(ctx context.Context, output string) error {
	if w.versioned != nil {
		if err := w.command(ctx, "go", append([]string{"get", "--"}, w.versioned...)...).Run(); err != nil {
			return fmt.Errorf("fetching %s: %w", strings.Join(w.versioned, " and "), err)
		}
	}
	_, _ = fmt.Fprintln(w.Stderr, "Compiling. The first build may take some minutes.")

	// The linker is the clone's own, since it must write what the clone reads. It runs on this
	// machine, even if GOOS and GOARCH ask for a program for another.
	link := filepath.Join(w.dir, "link.exe")
	makeLink := w.command(ctx, "go", "build", "-o", link, walkbook+"/stdlib/link")
	makeLink.Env = append(makeLink.Env, "GOOS=", "GOARCH=")
	if err := makeLink.Run(); err != nil {
		return fmt.Errorf("compiling the clone in %s: %w", w.Source, err)
	}
	if err := w.command(ctx, link, append([]string{"-package", "main", "--"}, w.patterns...)...).Run(); err != nil {
		return errors.New("the packages cannot be added")
	}
	if err := w.command(ctx, "go", "build", "-o", output, ".").Run(); err != nil {
		return fmt.Errorf("compiling the program: %w", err)
	}
	return nil
}

func (w *workshop) command(ctx context.Context, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = w.dir, w.Stdout, w.Stderr
	// With -mod=mod, a package's module is fetched if no module that is required already has it.
	cmd.Env = append(cmd.Environ(), "GOWORK=off", "GOFLAGS="+w.goflags+" -mod=mod -buildvcs=false -overlay="+overlayFile)
	return cmd
}
