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

// A Package is a package that the go command has compiled.
type Package struct {
	*types.Package
	ImportPath string // unlike Path, not just "main" for a command
	Dir        string
	files      []string
}

// A listing is what "go list" says of a package.
type listing struct {
	ImportPath, Dir, Export string
	GoFiles, CgoFiles       []string
}

// Load compiles the packages that match some patterns, with extra environment variables, and returns
// them sorted by path.
func Load(patterns []string, env ...string) ([]*Package, error) {
	listings, err := list(patterns, env)
	if err != nil {
		return nil, err
	}
	// This importer comes with the toolchain, and so reads whatever its compiler writes.
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(listings[path].Export)
	})
	var packages []*Package
	for path, l := range listings {
		if l.Export == "" {
			continue // a folder of tests alone, or package unsafe, has no export data
		}
		pkg, err := compiled.Import(path)
		if err != nil {
			return nil, err
		}
		p := &Package{Package: pkg, ImportPath: path, Dir: l.Dir}
		for _, name := range slices.Concat(l.GoFiles, l.CgoFiles) {
			p.files = append(p.files, filepath.Join(l.Dir, name))
		}
		packages = append(packages, p)
	}
	slices.SortFunc(packages, func(a, b *Package) int { return strings.Compare(a.Path(), b.Path()) })
	return packages, nil
}

func list(patterns, env []string) (map[string]listing, error) {
	args := []string{"list", "-export", "-json=ImportPath,Dir,Export,GoFiles,CgoFiles", "--"}
	var stderr bytes.Buffer
	cmd := exec.Command("go", append(args, patterns...)...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("compiling the packages: %w\n%s", err, bytes.TrimSpace(stderr.Bytes()))
	}
	listings := map[string]listing{}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var l listing
		if err := decoder.Decode(&l); err != nil {
			return nil, err
		}
		listings[l.ImportPath] = l
	}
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
