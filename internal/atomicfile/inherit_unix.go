//go:build unix

package atomicfile

import (
	"os"
	"syscall"
)

// inherit gives next the owner, group and attributes of old. It reports whether next can then stand in
// for old, which it cannot if old has other names, or an owner whom we may not give files to.
func inherit(next, old *os.File) bool {
	var have, want syscall.Stat_t
	if syscall.Fstat(int(next.Fd()), &have) != nil || syscall.Fstat(int(old.Fd()), &want) != nil {
		return true
	}
	if want.Nlink > 1 || !copyAttributes(next, old) {
		return false
	}
	return have.Uid == want.Uid && have.Gid == want.Gid || next.Chown(int(want.Uid), int(want.Gid)) == nil
}
