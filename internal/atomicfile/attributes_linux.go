package atomicfile

import (
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// copyAttributes copies the access control list and the user's own extended attributes, and reports whether it could.
func copyAttributes(next, old *os.File) bool {
	const acl, longest = "system.posix_acl_access", 64 << 10
	buffer := make([]byte, longest)
	n, err := unix.Flistxattr(int(old.Fd()), buffer)
	if err != nil {
		return true // the file system has none
	}
	_ = unix.Fremovexattr(int(next.Fd()), acl) // the folder's default, if it has one
	for name := range strings.SplitSeq(string(buffer[:n]), "\x00") {
		if name != acl && !strings.HasPrefix(name, "user.") {
			continue
		}
		n, err := unix.Fgetxattr(int(old.Fd()), name, buffer)
		if err != nil || unix.Fsetxattr(int(next.Fd()), name, buffer[:n], 0) != nil {
			return false
		}
	}
	return true
}
