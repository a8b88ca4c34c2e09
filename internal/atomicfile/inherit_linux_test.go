package atomicfile

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestHardLinksStayOneFile(t *testing.T) {
	dir := t.TempDir()
	path, link := filepath.Join(dir, "a"), filepath.Join(dir, "b")
	must(t, Write(path, []byte("middling")))
	must(t, os.Link(path, link))
	for _, text := range []string{"much longer than before", "short", "equal", ""} {
		must(t, Write(path, []byte(text)))
		data, _ := os.ReadFile(link)
		if entries, _ := os.ReadDir(dir); string(data) != text || len(entries) != 2 {
			t.Errorf("after %q, the other name holds %q, and the folder %v", text, data, entries)
		}
	}
}

func TestOwnerGroupAndAttributesStay(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a")
	must(t, os.WriteFile(path, []byte("old"), 0o640))
	owner, group := os.Getuid(), os.Getgid()
	if groups, _ := os.Getgroups(); owner == 0 {
		owner, group = 1234, 5678
	} else if len(groups) > 0 {
		group = groups[len(groups)-1]
	}
	must(t, os.Chown(path, owner, group))
	hasAttributes := syscall.Setxattr(path, "user.origin", []byte("survey"), 0) == nil

	must(t, Write(path, []byte("new")))
	var stat syscall.Stat_t
	must(t, syscall.Stat(path, &stat))
	if int(stat.Uid) != owner || int(stat.Gid) != group || stat.Mode&0o777 != 0o640 {
		t.Errorf("the file is %d:%d with mode %o, want %d:%d with mode 640", stat.Uid, stat.Gid, stat.Mode&0o777, owner, group)
	}
	value := make([]byte, 6)
	if _, err := syscall.Getxattr(path, "user.origin", value); hasAttributes && string(value) != "survey" {
		t.Errorf("the attribute is %q: %v", value, err)
	}
}
