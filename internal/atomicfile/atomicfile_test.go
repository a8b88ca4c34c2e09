package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestFailedWriteLeavesOnlyTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path, failure := filepath.Join(dir, "a.txt"), errors.New("half way")
	if err := Write(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	err := WriteFunc(path, func(w io.Writer) error {
		_, _ = io.WriteString(w, "new")
		return failure
	})
	data, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); !errors.Is(err, failure) || string(data) != "old" || len(entries) != 1 {
		t.Errorf("the error is %v, the file holds %q, and the folder %v", err, data, entries)
	}
}
