package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw"
)

// A dependency is a module that is linked into the program.
type dependency struct {
	dir     string
	folders map[string]bool // of its linked packages, and all above them, within dir
}

// notices returns the London credit, and the licences of Go and of every module linked into target's program.
func (r release) notices(target string) ([]byte, error) {
	dependencies, err := r.dependencies(target)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	section := func(title, text string) {
		fmt.Fprintf(&out, "\n%s\n%s\n\n%s\n", strings.Repeat("=", 78), title, strings.TrimSpace(text))
	}
	out.WriteString("Walkbook includes the data and software below. Its own licence is in LICENSE.\n")
	section("The London Underground data", btdw.LondonCredit)
	section("FreeType", "Charts use software that is based in part on the work of the FreeType Team. "+
		"Of its two licences below, Walkbook uses it under the FreeType License.")
	for _, name := range slices.Sorted(maps.Keys(dependencies)) {
		d := dependencies[name]
		files, err := d.licenceFiles()
		if err != nil {
			return nil, err
		}
		if len(files) == 0 {
			return nil, fmt.Errorf("%s has no licence file in %s, so it cannot be shipped", name, d.dir)
		}
		for _, file := range files {
			text, err := os.ReadFile(filepath.Join(d.dir, file))
			if err != nil {
				return nil, err
			}
			section(name+": "+file, string(text))
		}
	}
	return out.Bytes(), nil
}

// dependencies returns Go and the linked modules, by name and version.
func (r release) dependencies(target string) (map[string]dependency, error) {
	goroot, err := output(r.goFor(target, "env", "GOROOT"))
	if err != nil {
		return nil, err
	}
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}\t{{$.Dir}}\n{{end}}{{end}}"
	list, err := output(r.goFor(target, "list", "-deps", "-f", format, "."))
	if err != nil {
		return nil, err
	}
	dependencies := map[string]dependency{"Go": {dir: goroot, folders: map[string]bool{".": true}}}
	for line := range strings.SplitSeq(list, "\n") {
		fields := strings.Split(line, "\t")
		if len(fields) != 3 {
			continue
		}
		name, dir := fields[0], fields[1]
		if _, ok := dependencies[name]; !ok {
			dependencies[name] = dependency{dir: dir, folders: map[string]bool{".": true}}
		}
		folder, err := filepath.Rel(dir, fields[2])
		if err != nil {
			return nil, err
		}
		for folder = filepath.ToSlash(folder); folder != "."; folder = path.Dir(folder) {
			dependencies[name].folders[folder] = true
		}
	}
	// Some packagers move Go's licence out of GOROOT. The Go project's modules carry the same one.
	if _, err := os.Stat(filepath.Join(goroot, "LICENSE")); err != nil {
		for name, d := range dependencies {
			if strings.HasPrefix(name, "golang.org/x/sys ") {
				dependencies["Go"] = d
			}
		}
	}
	return dependencies, nil
}

var licenceName = regexp.MustCompile(`(?i)^(third.party.|un)?(licen[cs]e|copying|copyright|notice|patents)`)

// licenceFiles returns the files in d's folders that are named like licences, and those in subfolders so named.
func (d dependency) licenceFiles() ([]string, error) {
	var files []string
	err := fs.WalkDir(os.DirFS(d.dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		licence := slices.ContainsFunc(strings.Split(name, "/"), licenceName.MatchString)
		switch {
		case entry.IsDir() && !licence && !d.folders[name]:
			return fs.SkipDir
		case !entry.IsDir() && licence && path.Ext(name) != ".go":
			files = append(files, name)
		}
		return nil
	})
	return files, err
}
