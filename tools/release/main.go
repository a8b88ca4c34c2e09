// Release builds Walkbook's archives and their checksums. From the root of a clone:
//
//	go run ./tools/release -version v1.0.0
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var allTargets = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}

func main() {
	version := flag.String("version", "", "the release's `name` (default: what git describe says)")
	out := flag.String("out", "dist", "the `folder` to write to")
	targets := flag.String("targets", strings.Join(allTargets, ","), "the `os/arch` pairs to build, with commas between")
	flag.Parse()
	if flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(*version, *out, strings.Split(*targets, ",")); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

// A release is one version of the module at root.
type release struct {
	root, version string
}

func run(version, out string, targets []string) error {
	for _, target := range targets {
		if !slices.Contains(allTargets, target) {
			return fmt.Errorf("%q is not a target: choose from %s", target, strings.Join(allTargets, ", "))
		}
	}
	root, err := output(exec.Command("go", "list", "-m", "-f", "{{.Dir}}"))
	if err != nil {
		return err
	}
	if version == "" {
		if version, err = output(exec.Command("git", "describe", "--tags", "--always", "--dirty")); err != nil {
			return fmt.Errorf("name the release with -version, as git cannot: %w", err)
		}
	}
	if !regexp.MustCompile(`^\w[\w.+-]*$`).MatchString(version) {
		return fmt.Errorf("the version %q cannot be part of a file name: use letters, digits and . + -", version)
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	r := release{root: root, version: version}
	var sums bytes.Buffer
	for _, target := range targets {
		program, err := r.build(target)
		if err != nil {
			return err
		}
		name, archive, err := r.pack(target, program)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(out, name), archive, 0o666); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Printf("%s (%.1f MB)\n", filepath.Join(out, name), float64(len(archive))/1e6)
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums.Bytes(), 0o666)
}

// goFor returns a go command that compiles for the oldest processors of target, without cgo.
func (r release) goFor(target string, args ...string) *exec.Cmd {
	goos, goarch, _ := strings.Cut(target, "/")
	cmd := exec.Command("go", args...)
	cmd.Dir = r.root
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+goos, "GOARCH="+goarch, "GOAMD64=v1", "GOARM64=v8.0")
	return cmd
}

// build returns the executable for target.
func (r release) build(target string) (program []byte, err error) {
	dir, err := os.MkdirTemp("", "walkbook-release")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	path := filepath.Join(dir, "walkbook")
	flags := "-s -w -X github.com/walkbook/walkbook/internal/version.release=" + r.version
	if _, err := output(r.goFor(target, "build", "-trimpath", "-buildvcs=false", "-ldflags", flags, "-o", path, ".")); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

// pack returns the name and contents of the archive that holds program, the manual and the notices.
func (r release) pack(target string, program []byte) (name string, archive []byte, err error) {
	notices, err := r.notices(target)
	if err != nil {
		return "", nil, err
	}
	files := []file{{"walkbook", program, 0o755}, {"NOTICES.txt", notices, 0o644}}
	tree := os.DirFS(r.root)
	for _, top := range []string{"LICENSE", "README.md", "docs", "notebooks", "btdw/london"} { // all that the manual links to
		err := fs.WalkDir(tree, top, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || strings.HasSuffix(path, ".go") {
				return err
			}
			data, err := fs.ReadFile(tree, path)
			files = append(files, file{path, data, 0o644})
			return err
		})
		if err != nil {
			return "", nil, err
		}
	}
	folder := "walkbook-" + r.version + "-" + strings.Replace(target, "/", "-", 1)
	if strings.HasPrefix(target, "windows/") {
		files[0].name += ".exe"
		archive, err = zipOf(folder, files)
		return folder + ".zip", archive, err
	}
	archive, err = tarballOf(folder, files)
	return folder + ".tar.gz", archive, err
}

// output runs cmd and returns what it printed.
func output(cmd *exec.Cmd) (string, error) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", strings.Join(cmd.Args, " "), err, &stderr)
	}
	return strings.TrimSpace(string(out)), nil
}
