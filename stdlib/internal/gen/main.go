// Gen writes the packages external and own: for each package that cells can import,
// its symbols, its type information and its doc comments.
//
// It imports none of what it writes, so it runs even when that no longer compiles.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"go/types"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

func main() {
	onlyOwn := flag.Bool("own", false, "regenerate only this module's packages")
	flag.Parse()
	log.SetFlags(0)
	out, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}").Output()
	if err != nil {
		log.Fatal("finding the module: ", err)
	}
	root := strings.TrimSpace(string(out))
	own = slices.DeleteFunc(own, func(path string) bool {
		files, _ := filepath.Glob(filepath.Join(root, strings.TrimPrefix(path, module), "*.go"))
		return len(files) == 0
	})
	dir := filepath.Join(root, "stdlib", "internal")
	if err := generate(filepath.Join(dir, "own"), own); err != nil {
		log.Fatal(err)
	}
	if !*onlyOwn {
		if err := generate(filepath.Join(dir, "external"), external); err != nil {
			log.Fatal(err)
		}
	}
}

// generate replaces the package in dir by one that describes paths.
func generate(dir string, paths []string) error {
	pkgs, err := load(paths)
	if err != nil {
		return err
	}
	files := map[string][]byte{}
	if files["symbols.go"], err = symbolSource(filepath.Base(dir), pkgs); err != nil {
		return err
	}
	for _, pkg := range pkgs {
		stem := filepath.Join("data", strings.ReplaceAll(pkg.PkgPath, "/", "_"))
		if files[stem+".types"], err = typeData(pkg.Types); err != nil {
			return fmt.Errorf("%s: %w", pkg.PkgPath, err)
		}
		if files[stem+".doc.gz"], err = docData(pkg.GoFiles); err != nil {
			return fmt.Errorf("%s: %w", pkg.PkgPath, err)
		}
	}
	if err := os.RemoveAll(dir); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(dir, "data"), 0o777); err != nil {
		return err
	}
	for name, data := range files {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o666); err != nil {
			return err
		}
	}
	return nil
}

// load reads the packages as built for one fixed platform, so that every machine generates the same files.
func load(paths []string) ([]*packages.Package, error) {
	pkgs, err := packages.Load(&packages.Config{
		Mode: packages.NeedName | packages.NeedFiles | packages.NeedTypes,
		Env:  append(os.Environ(), "GOOS=linux", "GOARCH=amd64"),
	}, paths...)
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(pkgs) > 0 {
		return nil, errors.New("the packages do not compile")
	}
	slices.SortFunc(pkgs, func(a, b *packages.Package) int { return strings.Compare(a.PkgPath, b.PkgPath) })
	return pkgs, nil
}

// typeData returns a line that lists the built-in packages that pkg's API mentions, followed by its
// export data. That has no positions, which would name folders on this machine.
func typeData(pkg *types.Package) ([]byte, error) {
	var data bytes.Buffer
	if err := gcexportdata.Write(&data, nil, pkg); err != nil {
		return nil, err
	}
	read, err := gcexportdata.Read(bytes.NewReader(data.Bytes()), nil, map[string]*types.Package{}, pkg.Path())
	if err != nil {
		return nil, err
	}
	var mentioned []string
	for _, dep := range read.Imports() {
		if isBuiltIn(dep.Path()) {
			mentioned = append(mentioned, dep.Path())
		}
	}
	return append([]byte(strings.Join(mentioned, " ")+"\n"), data.Bytes()...), nil
}

func isBuiltIn(path string) bool {
	return slices.Contains(external, path) || slices.Contains(own, path)
}
