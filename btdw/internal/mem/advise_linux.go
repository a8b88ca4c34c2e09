package mem

import "syscall"

// adviseHuge asks for large pages wherever they overlap the given bytes. The heap around them
// shares those pages, and the next arrays are likely to go there.
func adviseHuge(address, size uintptr) {
	const hugePage = 2 << 20 // on amd64, and on arm64 with 4 KiB pages
	first, end := address&^(hugePage-1), (address+size+hugePage-1)&^(hugePage-1)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, first, end-first, syscall.MADV_HUGEPAGE) // only a hint: small pages work too
}
