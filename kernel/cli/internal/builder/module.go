package builder

import (
	"encoding/json"
	"errors"
	"fmt"
	"go/build"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"
)

// overlayFile is in the workshop, where every command runs.
const overlayFile = "overlay.json"

// writeModule writes the workshop's files.
func (w *workshop) writeModule() error {
	clone, err := readModule(w.Source)
	if err != nil || clone.Module.Mod.Path != walkbook {
		return fmt.Errorf("--source %s is not a clone of Walkbook: it should hold the go.mod of %s", w.Source, walkbook)
	}
	w.module = new(modfile.File)
	if err := errors.Join(w.module.AddModuleStmt("walkbook.build"), w.module.AddGoStmt(clone.Go.Version), w.use(w.Source, clone)); err != nil {
		return err
	}
	// Starting from the clone's own versions spares the go command most of its questions to the network.
	for _, r := range clone.Require {
		w.module.AddNewRequire(r.Mod.Path, r.Mod.Version, true)
	}
	for _, name := range w.With {
		if err := w.add(name); err != nil {
			return fmt.Errorf("--with %s: %w", name, err)
		}
	}
	text, err := w.module.Format()
	if err != nil {
		return err
	}
	overlay, err := json.Marshal(map[string]any{"Replace": w.overlay})
	if err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(filepath.Join(w.dir, overlayFile), overlay, 0o666),
		os.WriteFile(filepath.Join(w.dir, "go.mod"), text, 0o666),
		os.WriteFile(filepath.Join(w.dir, "go.sum"), w.sums, 0o666),
		os.WriteFile(filepath.Join(w.dir, "main.go"), []byte(mainSource), 0o666))
}

func readModule(dir string) (*modfile.File, error) {
	name := filepath.Join(dir, "go.mod")
	text, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	file, err := modfile.Parse(name, text, nil)
	if err == nil && file.Module == nil {
		return nil, fmt.Errorf("%s has no module line", name)
	}
	return file, err
}

// add takes in one argument of --with.
func (w *workshop) add(name string) error {
	folder, hasDots := strings.CutSuffix(filepath.ToSlash(name), "/...")
	info, err := os.Stat(folder)
	isFolder := err == nil && info.IsDir()
	if !build.IsLocalImport(folder) && !filepath.IsAbs(folder) {
		return w.addPath(name, isFolder)
	}
	if !isFolder {
		return errors.New("there is no such folder")
	}
	importPath, err := w.addFolder(folder)
	if hasDots {
		importPath += "/..."
	}
	w.patterns = append(w.patterns, importPath)
	return err
}

func (w *workshop) addPath(name string, isAlsoFolder bool) error {
	pattern, _, hasVersion := strings.Cut(name, "@")
	importPath := strings.TrimSuffix(pattern, "/...")
	host, _, _ := strings.Cut(importPath, "/")
	if isAlsoFolder && !strings.Contains(host, ".") {
		return fmt.Errorf("for the folder, write ./%s", name)
	}
	if err := module.CheckImportPath(importPath); err != nil {
		return err
	}
	// A pattern with dots matches only in modules that are required, so its module must be fetched.
	if hasVersion || importPath != pattern && strings.Contains(host, ".") && !w.requires(importPath) {
		w.versioned = append(w.versioned, name)
	}
	w.patterns = append(w.patterns, pattern)
	return nil
}

func (w *workshop) requires(importPath string) bool {
	return slices.ContainsFunc(w.module.Require, func(r *modfile.Require) bool {
		return strings.HasPrefix(importPath+"/", r.Mod.Path+"/")
	})
}

// addFolder makes the package in a folder available, and returns its import path.
func (w *workshop) addFolder(folder string) (string, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return "", err
	}
	for root := folder; ; root = filepath.Dir(root) {
		file, err := readModule(root)
		switch {
		case err == nil:
			inside, _ := filepath.Rel(root, folder)
			return path.Join(file.Module.Mod.Path, filepath.ToSlash(inside)), w.use(root, file)
		case !errors.Is(err, fs.ErrNotExist):
			return "", err
		case root == filepath.Dir(root):
			return w.addBareFolder(folder)
		}
	}
}

// addBareFolder makes a folder that is in no module a module of its own name. Its go.mod stays in the
// workshop, and the go command is told to see it in the folder.
func (w *workshop) addBareFolder(folder string) (string, error) {
	name := filepath.Base(folder)
	_, err := os.Stat(filepath.Join(w.goroot, "src", name))
	isStandard := err == nil
	if isStandard || module.CheckImportPath(name) != nil {
		return "", fmt.Errorf(`%q cannot be its import path; give it one by running "go mod init PATH" there`, name)
	}
	standIn := filepath.Join(w.dir, name+".gomod")
	w.overlay[filepath.Join(folder, "go.mod")] = standIn
	text := fmt.Appendf(nil, "module %s\n\ngo %s\n", name, w.module.Go.Version)
	file, err := modfile.Parse(standIn, text, nil)
	if err != nil {
		return "", err
	}
	return name, errors.Join(os.WriteFile(standIn, text, 0o666), w.use(folder, file))
}

// use makes the module in a folder part of the build, with its checksums. Go heeds the replace
// lines of the main module alone, so the folder's own are copied.
func (w *workshop) use(dir string, file *modfile.File) error {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	modulePath := file.Module.Mod.Path
	if earlier := w.folders[modulePath]; earlier != "" && earlier != dir {
		return fmt.Errorf("the module %s is in both %s and %s", modulePath, earlier, dir)
	}
	w.folders[modulePath] = dir
	_, majorSuffix, _ := module.SplitPathVersion(modulePath)
	version := module.ZeroPseudoVersion(module.PathMajorPrefix(majorSuffix))
	errs := []error{w.module.AddRequire(modulePath, version), w.module.AddReplace(modulePath, "", dir, "")}
	for _, r := range file.Replace {
		to := r.New.Path
		if r.New.Version == "" && !filepath.IsAbs(to) {
			to = filepath.Join(dir, to)
		}
		if w.folders[r.Old.Path] == "" { // the command line comes first
			errs = append(errs, w.module.AddReplace(r.Old.Path, r.Old.Version, to, r.New.Version))
		}
	}
	sums, _ := os.ReadFile(filepath.Join(dir, "go.sum")) // a module that requires nothing has none
	w.sums = append(append(w.sums, sums...), '\n')
	return errors.Join(errs...)
}
