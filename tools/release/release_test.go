package main

import (
	"archive/zip"
	"bytes"
	"debug/buildinfo"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/internal/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// The archive is packed round the binary that the other tests use, as a release build takes minutes.
func TestArchiveRunsLondonWithoutGo(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the Windows archive is a zip file")
	}
	r := release{root: testenv.Root(t), version: "v0.0.1"}
	binary := testenv.Binary(t)
	name, archive, err := r.pack(runtime.GOOS+"/"+runtime.GOARCH, must(os.ReadFile(binary)))
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	untar := exec.Command(testenv.Program(t, "tar"), "-xzf", "-")
	untar.Dir, untar.Stdin = dir, bytes.NewReader(archive)
	must(output(untar))
	folder := filepath.Join(dir, strings.TrimSuffix(name, ".tar.gz"))

	// The linker's own list of modules is independent of the one that the notices are made from.
	notices := string(must(os.ReadFile(filepath.Join(folder, "NOTICES.txt"))))
	wanted := []string{btdw.LondonCredit, "Go: LICENSE", "THIRD_PARTY_LICENSES/"}
	for _, module := range must(buildinfo.ReadFile(binary)).Deps {
		wanted = append(wanted, "\n"+module.Path+" "+module.Version+": ")
	}
	for _, want := range wanted {
		if !strings.Contains(notices, want) {
			t.Errorf("the notices lack %q", want)
		}
	}

	work := filepath.Join(dir, "work")
	if err := os.CopyFS(work, os.DirFS(filepath.Join(r.root, "notebooks"))); err != nil {
		t.Fatal(err)
	}
	walkbook := func(args ...string) string {
		cmd := exec.Command(filepath.Join(folder, "walkbook"), args...)
		cmd.Dir, cmd.Env = work, []string{"PATH=", "HOME=" + dir}
		out, err := output(cmd)
		if err != nil {
			t.Fatal(err)
		}
		return out
	}
	if got := walkbook("--version"); !strings.HasPrefix(got, "walkbook version ") {
		t.Errorf("--version printed %q", got)
	}
	walkbook("run", "london.ipynb", "-o", "out.ipynb")
	if !bytes.Contains(must(os.ReadFile(filepath.Join(work, "out.ipynb"))), []byte("11.86893")) {
		t.Error("the notebook's output lacks Oxford Circus's score at α = 0.26, θ = 0.5")
	}
}

func TestWindowsArchive(t *testing.T) {
	r := release{root: testenv.Root(t), version: "v0.0.1"}
	name, archive, err := r.pack("windows/arm64", []byte("MZ"))
	if err != nil || name != "walkbook-v0.0.1-windows-arm64.zip" {
		t.Fatalf("got %q, %v", name, err)
	}
	files := must(fs.Sub(must(zip.NewReader(bytes.NewReader(archive), int64(len(archive)))), "walkbook-v0.0.1-windows-arm64"))
	for file, want := range map[string]string{
		"walkbook.exe":       "MZ",
		"LICENSE":            "Permission",
		"docs/installing.md": "SHA256SUMS",
		"NOTICES.txt":        "github.com/inconshreveable/mousetrap", // linked on Windows alone
	} {
		if !bytes.Contains(must(fs.ReadFile(files, file)), []byte(want)) {
			t.Errorf("%s lacks %q", file, want)
		}
	}
	testenv.FollowLinks(t, files)
	if _, again, _ := r.pack("windows/arm64", []byte("MZ")); !bytes.Equal(archive, again) {
		t.Error("packing twice gave two different archives")
	}
}

func TestBadArguments(t *testing.T) {
	out := filepath.Join(t.TempDir(), "dist")
	if err := run("v1", out, []string{"linux/amd64", "plan9/386"}); err == nil || !strings.Contains(err.Error(), "darwin/arm64") {
		t.Errorf("an unknown target gave %v", err)
	}
	if err := run("../v 1", out, allTargets); err == nil || !strings.Contains(err.Error(), "file name") {
		t.Errorf("a bad version gave %v", err)
	}
	if _, err := os.Stat(out); err == nil {
		t.Error("a refused run made its folder")
	}
}
