package mem

import "syscall"

func adviseHuge(b []byte) {
	_ = syscall.Madvise(b, syscall.MADV_HUGEPAGE) // only a hint: small pages work too
}
