// Package describe reads compiled packages, and writes what a catalogue needs to know of each:
// its symbols, its type information and its doc comments.
package describe

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/gcexportdata"
)

// A Listing is what "go list" says of a package.
type Listing struct {
	ImportPath, Name, Dir string
	GoFiles, CgoFiles     []string
	Export                string // the file that the compiler wrote, if it was asked to
}

// List returns the packages that match some patterns, without compiling them.
func List(patterns []string) ([]Listing, error) { return list("-find", patterns, nil) }

// A Package is a package that the go command has compiled.
type Package struct {
	*types.Package
	files []string
}

// Load compiles packages, with extra environment variables, and returns them sorted by path.
func Load(paths []string, env ...string) (packages []*Package, err error) {
	if len(paths) == 0 {
		return nil, nil // the go command would take the current folder
	}
	listings, err := list("-export", paths, env)
	if err != nil {
		return nil, err
	}
	exports := map[string]string{}
	// This importer comes with the toolchain, and so reads whatever its compiler writes.
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exports[path])
	})
	for _, l := range listings {
		exports[l.ImportPath] = l.Export
		pkg, err := compiled.Import(l.ImportPath)
		if err != nil {
			return nil, err
		}
		p := &Package{Package: pkg}
		for _, name := range slices.Concat(l.GoFiles, l.CgoFiles) {
			p.files = append(p.files, filepath.Join(l.Dir, name))
		}
		packages = append(packages, p)
	}
	return packages, nil
}

func list(mode string, patterns, env []string) (listings []Listing, err error) {
	args := []string{"list", mode, "-json=ImportPath,Name,Dir,GoFiles,CgoFiles,Export", "--"}
	var stderr bytes.Buffer
	cmd := exec.Command("go", append(args, patterns...)...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w\n%s", err, bytes.TrimSpace(stderr.Bytes()))
	}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var l Listing
		if err := decoder.Decode(&l); err != nil {
			return nil, err
		}
		listings = append(listings, l)
	}
	slices.SortFunc(listings, func(a, b Listing) int { return strings.Compare(a.ImportPath, b.ImportPath) })
	return listings, nil
}

// TypeData returns a line that lists the packages that p's API mentions, followed by its
// export data. That has no positions, which would name folders on this machine.
func (p *Package) TypeData() ([]byte, error) {
	var data bytes.Buffer
	if err := gcexportdata.Write(&data, nil, p.Package); err != nil {
		return nil, err
	}
	read, err := gcexportdata.Read(bytes.NewReader(data.Bytes()), nil, map[string]*types.Package{}, p.Path())
	if err != nil {
		return nil, err
	}
	var mentioned []string
	for _, dep := range read.Imports() {
		mentioned = append(mentioned, dep.Path())
	}
	return append([]byte(strings.Join(mentioned, " ")+"\n"), data.Bytes()...), nil
}
